// Numbers in decimal, as `printf` writes them but several times faster. Each function returns the length of
// what it wrote, and adds no zero.
#pragma once

#include <luapp/value.hpp>

namespace luapp::rt {

/// What the functions below may write, and may scribble on.
inline constexpr std::size_t decimal_room = 48;

std::size_t write_integer(Integer number, char* text);
/// As `%.*f`. Returns zero for a number or a precision that needs more than 64 bits.
std::size_t try_write_fixed(double number, int precision, char* text);
/// As `%.*g`, for a precision from 1 to `max_general_precision`.
std::size_t write_general(double number, int precision, char* text);

// `printf` rounds a number that lies halfway to the even digit. These move such a number a little away from
// zero: for `%f` with that precision, and for that many significant digits.
double past_fixed_tie(double number, int precision);
double past_general_tie(double number, int precision);

inline constexpr int max_general_precision = 17;

}  // namespace luapp::rt
