// The characters of numerals, which are the same in every locale.
#pragma once

#include <string_view>

namespace luapp::rt {

constexpr bool is_digit(int c) { return c >= '0' && c <= '9'; }
constexpr bool is_space(int c) { return c == ' ' || (c >= '\t' && c <= '\r'); }

inline constexpr unsigned largest_base = 36;

/// Letters of either case count from ten. Anything else is too large for every base.
constexpr unsigned digit_value(int c) {
    if (is_digit(c)) return static_cast<unsigned>(c - '0');
    const int lower = c | ('a' - 'A');
    return lower >= 'a' && lower <= 'z' ? static_cast<unsigned>(lower - 'a' + 10) : largest_base;
}

constexpr std::string_view trimmed(std::string_view text) {
    while (!text.empty() && is_space(text.front())) text.remove_prefix(1);
    while (!text.empty() && is_space(text.back())) text.remove_suffix(1);
    return text;
}

/// Removes a leading sign, and tells whether it was a minus.
constexpr bool take_sign(std::string_view& text) {
    const bool is_negative = text.starts_with('-');
    if (is_negative || text.starts_with('+')) text.remove_prefix(1);
    return is_negative;
}

}  // namespace luapp::rt
