#include "platform/c_library.hpp"

#include <langinfo.h>

#include <cstring>

namespace luapp::rt {

char decimal_point() { return *nl_langinfo(RADIXCHAR); }

const char* find_in_long_text(std::string_view haystack, std::string_view needle) {
    return static_cast<const char*>(memmem(haystack.data(), haystack.size(), needle.data(), needle.size()));
}

std::timespec monotonic_time() {
    std::timespec now{};
    clock_gettime(CLOCK_MONOTONIC, &now);
    return now;
}

bool to_local_date(std::time_t time, std::tm& date) { return localtime_r(&time, &date) != nullptr; }

bool to_universal_date(std::time_t time, std::tm& date) { return gmtime_r(&time, &date) != nullptr; }

}  // namespace luapp::rt
