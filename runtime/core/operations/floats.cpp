// Remainders and powers of floats. Each is what the C library gives, and the usual ones come sooner.
#include <cmath>

#include <luapp/numbers.hpp>

#include "support/binary_float.hpp"

namespace luapp::rt {
namespace {

/// Whether the exact square is so near `base * base` that `pow`, which errs by little more than half a unit
/// in the last place, gives the same.
bool is_far_from_a_tie(double base) {
    const double size = std::abs(base);
    if (!(size > 0x1p-400 && size < 0x1p400)) return false;
    // Halves of the significand have exact products.
    const double scaled = base * (0x1p27 + 1), high = scaled - (scaled - base), low = base - high;
    const double square = base * base, error = high * high - square + 2 * high * low + low * low;
    return square + error * 1.125 == square;
}

}  // namespace

double general_remainder(double a, double b) {
    if (!std::isfinite(a) || !std::isnormal(b)) return std::fmod(a, b);
    Binary dividend{a}, divisor{b};
    if (dividend.exponent < divisor.exponent) return a;
    if (!is_normal_exponent(divisor.exponent)) return std::fmod(a, b);

    // Long division, which takes as many bits in a step as the divisor leaves free.
    const int zeros = std::min(std::countr_zero(divisor.significand), dividend.exponent - divisor.exponent);
    divisor.significand >>= zeros;
    divisor.exponent += zeros;
    const int step = std::countl_zero(divisor.significand);
    Unsigned rest = dividend.significand % divisor.significand;
    for (int left = dividend.exponent - divisor.exponent; left > 0; left -= step)
        rest = (rest << std::min(left, step)) % divisor.significand;
    return std::copysign(static_cast<double>(wrap(rest)) * power_of_two(divisor.exponent), a);
}

double general_modulo(double a, double b) { return modulo(a, b); }

double general_power(double base, double exponent) {
    // This is how a program without bitwise operators shifts.
    if (base == 2 && std::abs(exponent) < Binary::bias) {
        const auto whole = static_cast<int>(exponent);
        if (whole == exponent) return power_of_two(whole);
    }
    return exponent == 2 && is_far_from_a_tie(base) ? base * base : library_power(base, exponent);
}

}  // namespace luapp::rt
