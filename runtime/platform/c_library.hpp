// What standard C lacks, or does only slowly, or not safely on several threads.
#pragma once

#include <cstdint>
#include <ctime>
#include <string_view>

namespace luapp::rt {

/// Of the current locale.
char decimal_point();

/// Null if it is not there. It first builds a table, which pays only over a distance.
const char* find_in_long_text(std::string_view haystack, std::string_view needle);

/// What a script is told for that `errno`. Scripts compare it with the numbers that most systems share.
int usual_error_number(int code);

#ifdef __EMSCRIPTEN__
inline constexpr bool printf_shows_long_double = false;
#else
inline constexpr bool printf_shows_long_double = true;
#endif

/// In the clock's smallest unit.
std::uint64_t clock_ticks();

/// As `mktime`.
std::time_t to_time(std::tm& date);

// Each returns whether the date can be represented.
bool to_local_date(std::time_t time, std::tm& date);
bool to_universal_date(std::time_t time, std::tm& date);

/// The letters that may follow a modifier in a format of `strftime`.
struct ModifiedConversions {
    char modifier;
    std::string_view letters;
};

#ifdef _WIN32
inline constexpr std::string_view plain_conversions = "%aAbBcdHIjmMpSUwWxXyYzZ";
inline constexpr ModifiedConversions modified_conversions[] = {{'#', "cxdHIjmMSUwWyY"}};
#else
inline constexpr std::string_view plain_conversions = "%aAbBcCdDeFgGhHIjmMnprRStTuUVwWxXyYzZ";
inline constexpr ModifiedConversions modified_conversions[] = {{'E', "cCxXyY"}, {'O', "deHImMSuUVwWy"}};
#endif

}  // namespace luapp::rt
