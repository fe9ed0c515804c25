// Any text is either refused with a sensible position, or lowered to IR that the verifier accepts.
#include <string>

#include "ir/lower.hpp"
#include "ir/printer.hpp"
#include "ir/verifier.hpp"
#include "syntax/error.hpp"
#include "target.hpp"

namespace luapp::fuzz {
namespace {

void check_error(const syntax::Error& error, std::string_view source) {
    if (error.offset > source.size()) fail("an error lies beyond the text");
    if (error.line < 1 || error.line > source.size() + 1) fail("an error is on a line that does not exist");
    if (error.message.empty()) fail("an error has no message");
    if (!syntax::render(error, "input", source).starts_with("input:"))
        fail("an error does not name its file");
}

void check_source(std::string_view source, const ir::LoweringOptions& options) {
    try {
        const ir::Chunk chunk = ir::compile_chunk(source, options);
        if (const auto fault = ir::find_fault(chunk)) fail(*fault + "\n" + ir::print(chunk));
        if (ir::print(chunk).empty()) fail("a chunk prints as nothing");
    } catch (const syntax::Error& error) {
        check_error(error, source);
    }
}

void check_every_way(std::string_view file_text) {
    const std::string_view source = syntax::strip_file_prefix(file_text);
    for (const Version version : {Version::lua53, Version::lua54, Version::lua55}) {
        check_source(source, {.dialect = {.version = version, .enabled = {}}});
    }
    check_source(source, {.dialect = {}, .all_upvalues_in_cells = true, .debug = true});
}

}  // namespace
}  // namespace luapp::fuzz

int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    luapp::fuzz::check_every_way(luapp::fuzz::as_text(data, size));
    return 0;
}
