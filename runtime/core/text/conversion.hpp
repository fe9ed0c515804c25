// Between numbers and text, and between the two kinds of number.
#pragma once

#include <optional>
#include <string_view>

#include <luapp/hidden_integers.hpp>

#include "core/state.hpp"

namespace luapp::rt {

/// Enough for any number as `tostring` writes it.
inline constexpr std::size_t max_number_length = 48;

/// Writes `number` as `tostring` does, and returns the length.
std::size_t write_number(const Dialect& dialect, Value number, char* text);
/// The same without the ".0" that marks a float.
std::size_t write_float(const Dialect& dialect, double number, char* text);
String* number_to_string(State& state, Value number);

/// The number that `text` spells, by the rules of `tonumber`, or nil. A zero follows the text.
Value parse_number(const Dialect& dialect, std::string_view text);

/// A number as it is, a string through `parse_number`, and nil for the rest.
Value to_number(const Dialect& dialect, Value value);

/// As a program of that dialect gets a C integer.
inline Value from_integer(const Dialect& dialect, Integer number) {
    return LUAPP_LIKELY(can_hide(number)) || dialect.has_integers() ? integer(number) : hidden(number);
}

/// As C's conversion comes out on x86-64.
inline Integer truncated(double number) {
    return fits_integer(number) ? static_cast<Integer>(number) : min_integer;
}

/// For a number or a numeric string with an exact integer value; in a dialect without integers, with any.
/// Inline, as GCC stalls on returning an optional.
LUAPP_INLINE std::optional<Integer> to_integer(const Dialect& dialect, Value value) {
    const Value number = value.is_number() ? value : to_number(dialect, value);
    if (number.is_integer()) return number.integer();
    if (number.is_real() && (is_integral(number.real()) || !dialect.has_integers()))
        return truncated(number.real());
    return std::nullopt;
}

}  // namespace luapp::rt
