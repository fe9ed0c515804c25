#include "platform/c_library.hpp"

#include <windows.h>

#include <clocale>

namespace luapp::rt {

char decimal_point() { return *std::localeconv()->decimal_point; }

const char* find_in_long_text(std::string_view haystack, std::string_view needle) {
    const std::size_t at = haystack.find(needle);
    return at != std::string_view::npos ? haystack.data() + at : nullptr;
}

int usual_error_number(int code) { return code; }

std::uint64_t clock_ticks() {
    LARGE_INTEGER ticks;
    QueryPerformanceCounter(&ticks);
    return static_cast<std::uint64_t>(ticks.QuadPart);
}

std::time_t to_time(std::tm& date) { return std::mktime(&date); }

// Each thread has its own result of these two.

bool to_local_date(std::time_t time, std::tm& date) {
    const std::tm* found = std::localtime(&time);
    if (found != nullptr) date = *found;
    return found != nullptr;
}

bool to_universal_date(std::time_t time, std::tm& date) {
    const std::tm* found = std::gmtime(&time);
    if (found != nullptr) date = *found;
    return found != nullptr;
}

}  // namespace luapp::rt
