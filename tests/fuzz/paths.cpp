// Lines are parts of a path. The file tree's normal form of them must be that of the standard library.
#include <filesystem>

#include "platform/normal_path.hpp"
#include "support/text.hpp"
#include "target.hpp"

int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    using namespace luapp;
    rt::NormalPath ours;
    std::filesystem::path theirs;
    for (const std::string& part : split(fuzz::as_text(data, size), '\n')) {
        ours.append(part);
        theirs /= part;
    }
    const bool was_too_long = !(ours == ours);  // NOLINT(misc-redundant-expression)
    if (was_too_long) return 0;
    if (!(rt::NormalPath{ours.text()} == ours)) fuzz::fail("a normal path changes");

    // That keeps a last slash and several first ones, and has a dot for nothing.
    std::string expected = theirs.lexically_normal();
    while (expected.starts_with("//")) expected.erase(0, 1);
    if (expected.size() > 1 && expected.ends_with('/')) expected.pop_back();
    if (ours.text() != (expected == "." ? "" : expected)) fuzz::fail("a path has another normal form");
    return 0;
}
