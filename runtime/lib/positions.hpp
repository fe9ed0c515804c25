// Positions in strings, which count from one or backwards from minus one, and the limit on their sizes.
#pragma once

#include <algorithm>

#include <luapp/dialect.hpp>
#include <luapp/numbers.hpp>

namespace luapp::rt {

/// Zero for any position before the string. One after the string stays as it is.
inline Integer absolute_position(Integer position, std::size_t length) {
    return position >= 0 ? position : std::max<Integer>(position + wrap(length) + 1, 0);
}

/// How many characters come before a slice that starts at `position`. May exceed the length.
inline std::size_t start_offset(Integer position, std::size_t length) {
    return to_size(std::max<Integer>(absolute_position(position, length), 1) - 1);
}

/// How many characters come up to the end of a slice that stops at `position`.
inline std::size_t end_offset(Integer position, std::size_t length) {
    return std::min<std::size_t>(to_size(absolute_position(position, length)), length);
}

/// The most that `string.rep` makes and that `string.packsize` counts.
inline std::size_t max_built_size(const Dialect& dialect) {
    return dialect.string_sizes_fit_an_int() ? std::size_t{INT32_MAX} : max_object_size;
}

}  // namespace luapp::rt
