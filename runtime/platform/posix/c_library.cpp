#include "platform/c_library.hpp"

#include <langinfo.h>

#include <cstring>

namespace luapp::rt {

char decimal_point() { return *nl_langinfo(RADIXCHAR); }

const char* find_in_long_text(std::string_view haystack, std::string_view needle) {
    return static_cast<const char*>(memmem(haystack.data(), haystack.size(), needle.data(), needle.size()));
}

std::uint64_t clock_ticks() {
    constexpr std::uint64_t nanoseconds_per_second = 1'000'000'000;
    timespec now{};
    clock_gettime(CLOCK_MONOTONIC, &now);
    return static_cast<std::uint64_t>(now.tv_sec) * nanoseconds_per_second +
           static_cast<std::uint64_t>(now.tv_nsec);
}

std::time_t to_time(std::tm& date) {
    const std::time_t time = std::mktime(&date);
#ifdef __EMSCRIPTEN__
    // It wraps around where times have 32 bits.
    std::tm back{};
    if (!to_local_date(time, back) || back.tm_year != date.tm_year) return -1;
#endif
    return time;
}

bool to_local_date(std::time_t time, std::tm& date) { return localtime_r(&time, &date) != nullptr; }

bool to_universal_date(std::time_t time, std::tm& date) { return gmtime_r(&time, &date) != nullptr; }

}  // namespace luapp::rt
