// Between numbers and text, and between the two kinds of number.
#include "core/text/conversion.hpp"

#include <algorithm>
#include <cstdlib>
#include <cstring>

#include <luapp/numbers.hpp>

#include "core/text/decimal.hpp"
#include "core/text/string.hpp"
#include "platform/c_library.hpp"
#include "support/characters.hpp"

namespace luapp::rt {
namespace {

static_assert(max_number_length >= decimal_room);

/// With 15 digits if those read back as the same number, and otherwise with 17.
std::size_t write_exactly(double number, char* text) {
    const std::size_t length = write_general(number, 15, text);
    text[length] = '\0';
    const Value reread = parse_number({text, length});
    return reread.is_number() && reread.number() == number ? length : write_general(number, 17, text);
}

std::size_t write_real(const Dialect& dialect, double number, char* text) {
    std::size_t length =
        dialect.floats_print_exactly() ? write_exactly(number, text) : write_general(number, 14, text);
    if (std::all_of(text, text + length, [](char c) { return is_digit(c) || c == '-'; })) {
        text[length++] = decimal_point();
        text[length++] = '0';
    }
    return length;
}

/// Wraps around. Nil unless all are digits.
Value parse_hexadecimal_integer(std::string_view digits, bool is_negative) {
    Unsigned magnitude = 0;
    for (const char c : digits) {
        if (digit_value(c) >= 16) return nil;
        magnitude = magnitude * 16 + digit_value(c);
    }
    return integer(wrap(is_negative ? 0 - magnitude : magnitude));
}

/// An integer, or a float whose digits and scale are both exact, so that one division rounds it correctly.
/// Nil leaves the text to the C library.
Value parse_plain_decimal(std::string_view digits, bool is_negative) {
    constexpr std::size_t max_exact_digits = 15;
    constexpr Unsigned overflow_guard = max_integer / 10;
    Unsigned magnitude = 0;
    Unsigned scale = 0;
    for (const char c : digits) {
        if (c == '.' && scale == 0) {
            scale = 1;
            continue;
        }
        if (!is_digit(c) || magnitude > overflow_guard) return nil;
        magnitude = magnitude * 10 + static_cast<Unsigned>(c - '0');
        scale *= 10;
        if (scale != 0 && digits.size() > max_exact_digits + 1) return nil;
    }
    if (scale == 0) {
        if (magnitude > bits_of(max_integer) + static_cast<Unsigned>(is_negative)) return nil;
        return integer(wrap(is_negative ? 0 - magnitude : magnitude));
    }
    if (digits.size() == 1 || digits.size() > max_exact_digits + 1) return nil;
    const double value = static_cast<double>(wrap(magnitude)) / static_cast<double>(wrap(scale));
    return real(is_negative ? -value : value);
}

Value parse_in_locale(std::string_view text) {
    char* end = nullptr;
    const double number =
        std::strtod(text.data(), &end);  // NOLINT(bugprone-suspicious-stringview-data-usage)
    return end == text.data() + text.size() ? real(number) : nil;
}

/// Takes a dot as well as the locale's decimal point.
Value parse_real(std::string_view text) {
    constexpr std::size_t max_translated_length = 200;
    // The C library would also take "inf" and "nan".
    if (text.find_first_of("nN") != std::string_view::npos) return nil;
    const Value number = parse_in_locale(text);
    const std::size_t dot = text.find('.');
    if (!number.is_nil() || dot == std::string_view::npos || text.size() > max_translated_length)
        return number;
    std::array<char, max_translated_length + 1> translated{};
    std::memcpy(translated.data(), text.data(), text.size());
    translated[dot] = decimal_point();
    return parse_in_locale({translated.data(), text.size()});
}

}  // namespace

std::size_t write_number(const Dialect& dialect, Value number, char* text) {
    return number.is_integer() ? write_integer(number.integer(), text)
                               : write_real(dialect, number.real(), text);
}

String* number_to_string(State& state, Value number) {
    char text[max_number_length];
    return new_string(state, {text, write_number(state.dialect, number, text)});
}

Value parse_number(std::string_view text) {
    text = trimmed(text);
    std::string_view digits = text;
    const bool is_negative = take_sign(digits);
    if (digits.empty()) return nil;
    const bool is_hexadecimal =
        digits.size() > 2 && digits[0] == '0' && (digits[1] == 'x' || digits[1] == 'X');
    if (is_hexadecimal) digits.remove_prefix(2);
    const Value number = is_hexadecimal ? parse_hexadecimal_integer(digits, is_negative)
                                        : parse_plain_decimal(digits, is_negative);
    return number.is_nil() ? parse_real(text) : number;
}

Value to_number(Value value) {
    if (value.is_number()) return value;
    return value.is_string() ? parse_number(view(value.string())) : nil;
}

}  // namespace luapp::rt
