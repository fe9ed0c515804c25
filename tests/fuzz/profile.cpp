// Any text is either refused as a profile, or is one that reads back the same once printed.
#include <string>

#include "profile/text.hpp"
#include "target.hpp"

int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    using namespace luapp;
    std::string printed;
    try {
        printed = profile::print(profile::parse(fuzz::as_text(data, size)));
    } catch (const profile::Damaged& damage) {
        if (*damage.what() == '\0') fuzz::fail("an error has no message");
        return 0;
    }
    if (profile::print(profile::parse(printed)) != printed)
        fuzz::fail("a profile changes when it is read back");
    return 0;
}
