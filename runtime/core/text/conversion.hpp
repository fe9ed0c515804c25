// Between numbers and text, and between the two kinds of number.
#pragma once

#include <optional>
#include <string_view>

#include <luapp/numbers.hpp>

#include "core/state.hpp"

namespace luapp::rt {

/// Enough for any number as `tostring` writes it.
inline constexpr std::size_t max_number_length = 48;

/// Writes `number` as `tostring` does, and returns the length.
std::size_t write_number(const Dialect& dialect, Value number, char* text);
String* number_to_string(State& state, Value number);

/// The number that `text` spells, by the rules of `tonumber`, or nil. A zero follows the text.
Value parse_number(std::string_view text);

/// A number as it is, a string through `parse_number`, and nil for the rest.
Value to_number(Value value);

/// For a number or a numeric string with an exact integer value. Inline, as GCC stalls on returning an
/// optional.
LUAPP_INLINE std::optional<Integer> to_integer(Value value) {
    const Value number = value.is_number() ? value : to_number(value);
    if (number.is_integer()) return number.integer();
    if (number.is_real() && is_integral(number.real())) return static_cast<Integer>(number.real());
    return std::nullopt;
}

}  // namespace luapp::rt
