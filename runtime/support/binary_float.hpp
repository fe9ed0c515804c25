// The parts of a float.
#pragma once

#include <algorithm>
#include <bit>

#include <luapp/value.hpp>

namespace luapp::rt {

/// The magnitude of a float, as `significand` times two to the power `exponent`.
struct Binary {
    static constexpr int fraction_bits = 52;
    static constexpr int bias = 1023;

    explicit Binary(double number) {
        const auto bits = std::bit_cast<Unsigned>(number);
        const auto biased = static_cast<int>(bits >> fraction_bits & 0x7FF);
        const Unsigned leading_one = Unsigned{1} << fraction_bits;
        significand = (bits & (leading_one - 1)) | (biased != 0 ? leading_one : 0);
        exponent = std::max(biased, 1) - bias - fraction_bits;
    }

    Unsigned significand;
    int exponent;
};

/// Whether two to this power is a normal float.
constexpr bool is_normal_exponent(int exponent) {
    return exponent > -Binary::bias && exponent <= Binary::bias;
}

/// The exponent is a normal one.
inline double power_of_two(int exponent) {
    return std::bit_cast<double>(static_cast<Unsigned>(exponent + Binary::bias) << Binary::fraction_bits);
}

}  // namespace luapp::rt
