// What standard C lacks, or does only slowly, or not safely on several threads.
#pragma once

#include <ctime>
#include <string_view>

namespace luapp::rt {

/// Of the current locale.
char decimal_point();

/// Null if it is not there. It first builds a table, which pays only over a distance.
const char* find_in_long_text(std::string_view haystack, std::string_view needle);

/// Never runs backwards.
std::timespec monotonic_time();

// Each returns whether the date can be represented.
bool to_local_date(std::time_t time, std::tm& date);
bool to_universal_date(std::time_t time, std::tm& date);

}  // namespace luapp::rt
