// The value of a numeral.
#include "syntax/numeral.hpp"

#include <charconv>
#include <clocale>
#include <cstdlib>

#include <luapp/hidden_integers.hpp>

namespace luapp::syntax {
namespace {

template <typename Integer>
std::optional<Integer> whole_value(std::string_view digits, int base) {
    Integer value = 0;
    const char* const end = digits.data() + digits.size();
    const auto [stop, failure] = std::from_chars(digits.data(), end, value, base);
    if (stop != end || failure != std::errc{}) return std::nullopt;
    return value;
}

/// A hexadecimal integer wraps around, while a decimal one that is too large is read as a float.
std::optional<std::int64_t> integer_value(std::string_view text) {
    if (!text.starts_with("0x") && !text.starts_with("0X")) return whole_value<std::int64_t>(text, 10);
    std::string_view digits = text.substr(2);
    if (digits.find_first_not_of("0123456789abcdefABCDEF") != std::string_view::npos) return std::nullopt;
    constexpr std::size_t kept_digits = 16;
    if (digits.size() > kept_digits) digits.remove_prefix(digits.size() - kept_digits);
    return whole_value<std::uint64_t>(digits, 16);
}

std::optional<double> float_value(std::string_view text) {
    // A program may change the locale and then call `load`.
    std::string localised(text);
    const std::size_t point = localised.find('.');
    if (point != std::string::npos) localised.replace(point, 1, std::localeconv()->decimal_point);
    char* stop = nullptr;
    const double value = std::strtod(localised.c_str(), &stop);
    if (*stop != '\0') return std::nullopt;
    return value;
}

/// A point is taken as a sign that the number will meet fractions.
std::optional<Constant> parse_float_numeral(std::string_view text, const Dialect& dialect) {
    if (dialect.has_binary_numerals() && (text.starts_with("0b") || text.starts_with("0B"))) {
        const std::optional<std::uint64_t> bits = whole_value<std::uint64_t>(text.substr(2), 2);
        return bits ? std::optional{narrowed(static_cast<double>(*bits))} : std::nullopt;
    }
    const std::optional<double> number = float_value(text);
    if (!number) return std::nullopt;
    return text.find('.') != std::string_view::npos ? *number : narrowed(*number);
}

}  // namespace

Constant narrowed(double number) {
    const rt::Value value = rt::narrowed(number);
    return value.is_integer() ? Constant{value.integer()} : Constant{number};
}

std::optional<Constant> parse_numeral(std::string_view text, const Dialect& dialect) {
    if (!dialect.has_integers()) return parse_float_numeral(text, dialect);
    if (const auto integer = integer_value(text)) return *integer;
    if (const auto number = float_value(text)) return *number;
    return std::nullopt;
}

}  // namespace luapp::syntax
