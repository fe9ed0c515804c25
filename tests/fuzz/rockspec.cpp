// Any text is either refused as a rockspec, with a message that names the file, or read.
#include "modules/rockspec.hpp"

#include "support/failure.hpp"
#include "target.hpp"

int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    using namespace luapp;
    try {
        modules::parse_rockspec(fuzz::as_text(data, size), "given.rockspec", "no such folder", {});
    } catch (const Failure& failure) {
        if (std::string_view(failure.what()).find("given.rockspec") == std::string_view::npos)
            fuzz::fail("an error does not name the file");
    }
    return 0;
}
