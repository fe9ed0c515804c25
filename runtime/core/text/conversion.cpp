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

constexpr int usual_precision = 14;
/// The first integer with more digits than that.
constexpr Integer least_rounded = 100'000'000'000'000;

/// With 15 digits if those read back as the same number, and otherwise with 17.
std::size_t write_exactly(const Dialect& dialect, double number, char* text) {
    const std::size_t length = write_general(number, 15, text);
    text[length] = '\0';
    const Value reread = parse_number(dialect, {text, length});
    return reread.is_number() && reread.number() == number ? length : write_general(number, 17, text);
}

std::size_t write_real(const Dialect& dialect, double number, char* text) {
    if (!dialect.has_integers()) return write_float(dialect, number, text);
    std::size_t length = dialect.floats_print_exactly() ? write_exactly(dialect, number, text)
                                                        : write_general(number, usual_precision, text);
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
    const Value number = parse_in_locale(text);
    const std::size_t dot = text.find('.');
    if (!number.is_nil() || dot == std::string_view::npos || text.size() > max_translated_length)
        return number;
    std::array<char, max_translated_length + 1> translated{};
    std::memcpy(translated.data(), text.data(), text.size());
    translated[dot] = decimal_point();
    return parse_in_locale({translated.data(), text.size()});
}

Value parse_binary(std::string_view digits, bool is_negative) {
    constexpr std::size_t most_digits = 64;
    if (digits.size() > most_digits) return nil;
    Unsigned magnitude = 0;
    for (const char c : digits) {
        if (digit_value(c) >= 2) return nil;
        magnitude = magnitude * 2 + digit_value(c);
    }
    return narrowed(is_negative ? -static_cast<double>(magnitude) : static_cast<double>(magnitude));
}

bool take_prefix(std::string_view& digits, char letter) {
    const bool has_it = digits.size() > 2 && digits[0] == '0' && (digits[1] | ' ') == letter;
    if (has_it) digits.remove_prefix(2);
    return has_it;
}

/// Whether a float would have come to the same. Longer hexadecimal numerals may have wrapped around.
bool is_hidden(Integer number, std::string_view digits, bool is_negative) {
    constexpr std::size_t most_digits = 15;
    return can_hide(number) && digits.size() <= most_digits && (number != 0 || !is_negative);
}

}  // namespace

std::size_t write_float(const Dialect& dialect, double number, char* text) {
    if (dialect.prints_ties_away_from_zero()) number = past_general_tie(number, usual_precision);
    return write_general(number != number && !dialect.nan_prints_a_sign() ? __builtin_fabs(number) : number,
                         usual_precision, text);
}

std::size_t write_number(const Dialect& dialect, Value number, char* text) {
    const bool is_plain =
        number.is_integer() &&
        (LUAPP_LIKELY(is_within_either_way(number.integer(), least_rounded - 1)) || dialect.has_integers());
    return is_plain ? write_integer(number.integer(), text) : write_real(dialect, number.number(), text);
}

String* number_to_string(State& state, Value number) {
    char text[max_number_length];
    return new_string(state, {text, write_number(state.dialect, number, text)});
}

Value parse_number(const Dialect& dialect, std::string_view text) {
    if (LUAPP_UNLIKELY(dialect.text_ends_at_zero())) text = text.substr(0, text.find('\0'));
    text = trimmed(text);
    std::string_view digits = text;
    const bool is_negative = take_sign(digits);
    if (digits.empty()) return nil;
    const Value number = take_prefix(digits, 'x') ? parse_hexadecimal_integer(digits, is_negative)
                                                  : parse_plain_decimal(digits, is_negative);
    if (LUAPP_LIKELY(!number.is_nil()) &&
        (number.is_real() || dialect.has_integers() || is_hidden(number.integer(), digits, is_negative)))
        return number;
    if (dialect.has_binary_numerals() && take_prefix(digits, 'b')) return parse_binary(digits, is_negative);
    // The C library takes "inf" and "nan".
    return dialect.reads_inf_and_nan() || text.find_first_of("nN") == std::string_view::npos
               ? parse_real(text)
               : nil;
}

Value to_number(const Dialect& dialect, Value value) {
    if (value.is_number()) return value;
    return value.is_string() ? parse_number(dialect, view(value.string())) : nil;
}

}  // namespace luapp::rt
