// Lua's arithmetic on numbers whose kinds are known. Integers wrap; nothing here is undefined in C++.
#pragma once

#include <luapp/value.hpp>

namespace luapp::rt {

inline constexpr Integer max_integer = INT64_MAX;
inline constexpr Integer min_integer = INT64_MIN;
inline constexpr double two_to_the_63 = 9223372036854775808.0;

LUAPP_INLINE constexpr Integer wrap(Unsigned bits) { return static_cast<Integer>(bits); }
LUAPP_INLINE constexpr Unsigned bits_of(Integer number) { return static_cast<Unsigned>(number); }

/// Where sizes have 32 bits, one that does not fit becomes the largest, and so fails every check of bounds.
LUAPP_INLINE constexpr std::size_t to_size(Unsigned number) {
    return static_cast<std::size_t>(number < SIZE_MAX ? number : SIZE_MAX);
}
LUAPP_INLINE constexpr std::size_t to_size(Integer number) { return to_size(bits_of(number)); }

LUAPP_INLINE constexpr Integer add(Integer a, Integer b) { return wrap(bits_of(a) + bits_of(b)); }
LUAPP_INLINE constexpr Integer subtract(Integer a, Integer b) { return wrap(bits_of(a) - bits_of(b)); }
LUAPP_INLINE constexpr Integer multiply(Integer a, Integer b) { return wrap(bits_of(a) * bits_of(b)); }
LUAPP_INLINE constexpr Integer negate(Integer a) { return wrap(0 - bits_of(a)); }

/// `b` is not zero.
LUAPP_INLINE constexpr Integer floor_divide(Integer a, Integer b) {
    if (__builtin_constant_p(b) && b > 0 && (b & (b - 1)) == 0) return a >> __builtin_ctzll(bits_of(b));
    if (b == -1) return negate(a);
    return a / b - static_cast<Integer>(a % b != 0 && (a ^ b) < 0);
}

/// `b` is not zero.
LUAPP_INLINE constexpr Integer modulo(Integer a, Integer b) {
    if (__builtin_constant_p(b) && b > 0 && (b & (b - 1)) == 0) return a & (b - 1);
    if (b == -1) return 0;
    const Integer remainder = a % b;
    return LUAPP_UNLIKELY((remainder ^ b) < 0 && remainder != 0) ? remainder + b : remainder;
}

LUAPP_INLINE constexpr Integer shift_left(Integer a, Integer count) {
    if (LUAPP_LIKELY(bits_of(count) < 64)) return wrap(bits_of(a) << count);
    return count < 0 && count > -64 ? wrap(bits_of(a) >> -count) : 0;
}

LUAPP_INLINE constexpr Integer shift_right(Integer a, Integer count) {
    if (LUAPP_LIKELY(bits_of(count) < 64)) return wrap(bits_of(a) >> count);
    return count < 0 && count > -64 ? wrap(bits_of(a) << -count) : 0;
}

LUAPP_INLINE constexpr double add(double a, double b) { return a + b; }
LUAPP_INLINE constexpr double subtract(double a, double b) { return a - b; }
LUAPP_INLINE constexpr double multiply(double a, double b) { return a * b; }
LUAPP_INLINE constexpr double negate(double a) { return -a; }
LUAPP_INLINE double floor_divide(double a, double b) { return __builtin_floor(a / b); }

/// `a % b`, given what `fmod` makes of them.
LUAPP_INLINE double modulo_from(double remainder, double b) {
    return (b > 0 ? remainder < 0 : remainder > 0) ? remainder + b : remainder;
}

/// `base ^ exponent`, given `pow`.
template <typename Pow>
LUAPP_INLINE double power_by(double base, double exponent, Pow pow) {
    return exponent == 2 ? base * base : pow(base, exponent);
}

// These are out of line so that the C++ compiler, whose folding may round otherwise, leaves them to libm.
[[gnu::const]] double general_remainder(double a, double b);
[[gnu::const]] double general_modulo(double a, double b);
[[gnu::const]] double general_power(double base, double exponent);

/// Exactly `fmod`, which takes a step for each bit of the quotient.
LUAPP_INLINE double remainder_of(double a, double b) {
    const bool is_power_of_two = b >= 1 && b <= two_to_the_63 && __builtin_bit_cast(Unsigned, b) << 12 == 0;
    if (__builtin_constant_p(b) && is_power_of_two && LUAPP_LIKELY(a > 0 && a < two_to_the_63))
        return a - static_cast<double>(static_cast<Integer>(a / b)) * b;
    // A quotient of 26 bits has exact products with the halves of the divisor, and these have exact
    // differences.
    constexpr Unsigned low_half = (Unsigned{1} << 27) - 1;
    const double dividend = __builtin_fabs(a), divisor = __builtin_fabs(b), quotient = dividend / divisor;
    if (LUAPP_LIKELY(quotient < 0x1p26)) {
        const auto whole = static_cast<double>(static_cast<std::int32_t>(quotient));
        const auto high = __builtin_bit_cast(double, __builtin_bit_cast(Unsigned, divisor) & ~low_half);
        const double rest = dividend - whole * high - whole * (divisor - high);
        // It is negative if the quotient was rounded up to a whole number.
        if (LUAPP_LIKELY(rest >= 0)) return __builtin_copysign(rest, a);
    }
    return general_remainder(a, b);
}

LUAPP_INLINE double modulo(double a, double b) { return modulo_from(remainder_of(a, b), b); }

LUAPP_INLINE double power(double base, double exponent) { return power_by(base, exponent, general_power); }

LUAPP_INLINE bool fits_integer(double number) { return number >= -two_to_the_63 && number < two_to_the_63; }

LUAPP_INLINE bool is_integral(double number) {
    return fits_integer(number) && static_cast<double>(static_cast<Integer>(number)) == number;
}

/// `number` fits an integer.
LUAPP_INLINE Integer floor_to_integer(double number) {
    const auto truncated = static_cast<Integer>(number);
    return truncated - static_cast<Integer>(static_cast<double>(truncated) > number);
}

/// `number` fits an integer.
LUAPP_INLINE Integer ceil_to_integer(double number) {
    const auto truncated = static_cast<Integer>(number);
    return truncated + static_cast<Integer>(static_cast<double>(truncated) < number);
}

// Mixed comparisons are exact: an integer is never rounded to a float.
LUAPP_INLINE bool less(Integer a, Integer b) { return a < b; }
LUAPP_INLINE bool less(double a, double b) { return a < b; }
LUAPP_INLINE bool less(Integer a, double b) { return fits_integer(b) ? a < ceil_to_integer(b) : b > 0; }
LUAPP_INLINE bool less(double a, Integer b) { return fits_integer(a) ? floor_to_integer(a) < b : a < 0; }
LUAPP_INLINE bool at_most(Integer a, Integer b) { return a <= b; }
LUAPP_INLINE bool at_most(double a, double b) { return a <= b; }
LUAPP_INLINE bool at_most(Integer a, double b) { return fits_integer(b) ? a <= floor_to_integer(b) : b > 0; }
LUAPP_INLINE bool at_most(double a, Integer b) { return fits_integer(a) ? ceil_to_integer(a) <= b : a < 0; }

// The rest take two numbers of either kind.

[[gnu::const]] bool mixed_less(Value a, Value b);
[[gnu::const]] bool mixed_at_most(Value a, Value b);

LUAPP_INLINE bool less(Value a, Value b) {
    if (a.tag != b.tag) return mixed_less(a, b);
    return a.is_integer() ? a.integer() < b.integer() : a.real() < b.real();
}

LUAPP_INLINE bool at_most(Value a, Value b) {
    if (a.tag != b.tag) return mixed_at_most(a, b);
    return a.is_integer() ? a.integer() <= b.integer() : a.real() <= b.real();
}

LUAPP_INLINE bool both_integers(Value a, Value b) { return a.is_integer() && b.is_integer(); }

LUAPP_INLINE Value add(Value a, Value b) {
    return both_integers(a, b) ? integer(add(a.integer(), b.integer())) : real(a.number() + b.number());
}

LUAPP_INLINE Value subtract(Value a, Value b) {
    return both_integers(a, b) ? integer(subtract(a.integer(), b.integer())) : real(a.number() - b.number());
}

LUAPP_INLINE Value multiply(Value a, Value b) {
    return both_integers(a, b) ? integer(multiply(a.integer(), b.integer())) : real(a.number() * b.number());
}

LUAPP_INLINE Value negate(Value a) { return a.is_integer() ? integer(negate(a.integer())) : real(-a.real()); }

/// `b` is not the integer zero if `a` is an integer.
LUAPP_INLINE Value modulo(Value a, Value b) {
    return both_integers(a, b) ? integer(modulo(a.integer(), b.integer()))
                               : real(general_modulo(a.number(), b.number()));
}

/// `b` is not the integer zero if `a` is an integer.
LUAPP_INLINE Value floor_divide(Value a, Value b) {
    if (both_integers(a, b)) return integer(floor_divide(a.integer(), b.integer()));
    return real(floor_divide(a.number(), b.number()));
}

/// Of a `for` that runs, and whose step is not zero.
LUAPP_INLINE Integer last_in_loop(Integer start, Integer limit, Integer step) {
    if (step > 0) return wrap(bits_of(limit) - bits_of(subtract(limit, start)) % bits_of(step));
    return wrap(bits_of(limit) + bits_of(subtract(start, limit)) % bits_of(negate(step)));
}

}  // namespace luapp::rt
