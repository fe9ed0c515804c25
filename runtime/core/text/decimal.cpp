// A float is an integer times a power of two, so scaling it by a modest power of ten is exact in 128 bits,
// and rounding it is too. The C library takes the numbers that are out of that reach.
#include "core/text/decimal.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <cstdio>
#include <cstring>
#include <optional>

#include "platform/c_library.hpp"
#include "support/binary_float.hpp"

namespace luapp::rt {
namespace {

__extension__ using Wide = unsigned __int128;

template <std::size_t count>
constexpr std::array<Unsigned, count> powers_of(Unsigned base) {
    std::array<Unsigned, count> powers{1};
    for (std::size_t i = 1; i < count; ++i) powers[i] = powers[i - 1] * base;
    return powers;
}

constexpr auto powers_of_five = powers_of<28>(5);
constexpr auto powers_of_ten = powers_of<20>(10);

constexpr auto digit_pairs = [] {
    std::array<char, 200> pairs{};
    for (std::size_t i = 0; i < 100; ++i) {
        pairs[2 * i] = static_cast<char>('0' + i / 10);
        pairs[2 * i + 1] = static_cast<char>('0' + i % 10);
    }
    return pairs;
}();

/// The floor of the decimal logarithm of two to the power `exponent`, for small exponents.
constexpr int decimal_exponent_of_power_of_two(int exponent) { return exponent * 78913 >> 18; }

int digit_count(Unsigned number) {
    const int at_least = decimal_exponent_of_power_of_two(64 - std::countl_zero(number | 1));
    return at_least + static_cast<int>((number | 1) >= powers_of_ten[at_least]);
}

/// Writes the last `count` digits of `number`, and returns the others.
Unsigned write_digits(Unsigned number, int count, char* text) {
    for (; count >= 2; count -= 2, number /= 100)
        std::memcpy(text + count - 2, &digit_pairs[number % 100 * 2], 2);
    if (count == 0) return number;
    text[0] = static_cast<char>('0' + number % 10);
    return number / 10;
}

/// Writes `digits` with the last `fraction` of them after the point, and returns the end.
char* write_with_point(Unsigned digits, int fraction, char* text) {
    const int whole = std::max(digit_count(digits) - fraction, 1);
    if (fraction > 0) {
        digits = write_digits(digits, fraction, text + whole + 1);
        text[whole] = decimal_point();
    }
    write_digits(digits, whole, text);
    return text + whole + (fraction > 0 ? fraction + 1 : 0);
}

/// `number` times ten to the power `scale`, rounded to the nearest integer, or at a tie to the even one.
std::optional<Unsigned> scaled(Binary number, int scale) {
    if (static_cast<std::size_t>(scale) >= powers_of_five.size()) return std::nullopt;
    Wide product = Wide{number.significand} * powers_of_five[scale];
    const int shift = -(number.exponent + scale);
    if (shift >= 128) return 0;
    if (shift > 0) {
        const Wide odd = product >> shift & 1;
        product = (product + (Wide{1} << (shift - 1)) - 1 + odd) >> shift;
    } else {
        if (shift <= -64 || product >> 64 != 0) return std::nullopt;
        product <<= -shift;
    }
    if (product >> 64 != 0) return std::nullopt;
    return static_cast<Unsigned>(product);
}

char* write_sign(bool is_negative, char* text) {
    *text = '-';
    return text + static_cast<int>(is_negative);
}

/// Lowers `fraction` by as many zeros as it takes off the end of `digits`.
Unsigned without_trailing_zeros(Unsigned digits, int& fraction) {
    for (; fraction >= 4 && digits % 10000 == 0; fraction -= 4) digits /= 10000;
    for (; fraction >= 1 && digits % 10 == 0; fraction -= 1) digits /= 10;
    return digits;
}

/// Zero unless `%g` writes the number without an exponent.
std::size_t try_write_general(double number, int precision, char* text) {
    constexpr int least_plain_exponent = -4;
    const Binary binary{number};
    // The estimate of the exponent may be one too low, and rounding may carry into one more digit.
    const int estimate = decimal_exponent_of_power_of_two(binary.exponent + Binary::fraction_bits);
    for (int exponent = estimate; exponent >= least_plain_exponent && exponent < precision; ++exponent) {
        int fraction = precision - 1 - exponent;
        const std::optional<Unsigned> digits = scaled(binary, fraction);
        if (!digits) break;
        if (*digits >= powers_of_ten[precision]) continue;
        const Unsigned significant = without_trailing_zeros(*digits, fraction);
        return static_cast<std::size_t>(
            write_with_point(significant, fraction, write_sign(number < 0, text)) - text);
    }
    return 0;
}

/// All the digits of a float, without zeros at the end.
struct Expansion {
    Unsigned digits = 0;
    /// How many of them follow the point. Negative if zeros stand before it.
    int fraction = 0;
};

/// Zero unless the digits are few enough for the next float to start with the same ones.
Expansion short_expansion(double number) {
    constexpr int most_digits = 19;
    const Binary binary{number};
    if (binary.significand == 0) return {};
    Expansion found{0, std::max(-binary.exponent - std::countr_zero(binary.significand), 0)};
    found.digits = scaled(binary, found.fraction).value_or(0);
    for (; found.digits != 0 && found.digits % 10 == 0; found.digits /= 10) --found.fraction;
    return digit_count(found.digits) <= most_digits ? found : Expansion{};
}

double next_from_zero(double number) { return std::bit_cast<double>(std::bit_cast<Unsigned>(number) + 1); }

}  // namespace

double past_fixed_tie(double number, int precision) {
    const Expansion exact = short_expansion(number);
    return exact.digits % 10 == 5 && exact.fraction == precision + 1 ? next_from_zero(number) : number;
}

double past_general_tie(double number, int precision) {
    const Expansion exact = short_expansion(number);
    return exact.digits % 10 == 5 && digit_count(exact.digits) == precision + 1 ? next_from_zero(number)
                                                                                : number;
}

std::size_t write_integer(Integer number, char* text) {
    const Unsigned magnitude = number < 0 ? 0 - static_cast<Unsigned>(number) : static_cast<Unsigned>(number);
    const int count = digit_count(magnitude);
    write_digits(magnitude, count, write_sign(number < 0, text));
    return static_cast<std::size_t>(count) + static_cast<std::size_t>(number < 0);
}

std::size_t try_write_fixed(double number, int precision, char* text) {
    const std::optional<Unsigned> digits = scaled(Binary{number}, precision);
    if (!digits) return 0;
    return static_cast<std::size_t>(
        write_with_point(*digits, precision, write_sign(std::signbit(number), text)) - text);
}

std::size_t write_general(double number, int precision, char* text) {
    if (number == 0) return try_write_fixed(number, 0, text);
    if (const std::size_t length = try_write_general(number, precision, text); length != 0) return length;
    return static_cast<std::size_t>(std::snprintf(text, decimal_room, "%.*g", precision, number));
}

}  // namespace luapp::rt
