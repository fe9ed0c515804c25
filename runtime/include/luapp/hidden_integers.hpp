// Arithmetic for the versions of Lua in which every number is a float.
//
// A whole number up to `largest_hidden` may be held as an integer there, which no program can tell. So any
// result may be a float, and is an integer only where floats would give exactly that: never beyond the limit,
// and never for a negative zero.
#pragma once

#include <luapp/numbers.hpp>

namespace luapp::rt {

/// Half of what a float holds exactly, so that a sum needs no test for overflow, and `%` comes out as it does
/// through a rounded quotient.
inline constexpr Integer largest_hidden = Integer{1} << 52;
/// Smaller again, so that small sums of counters need no test at all.
inline constexpr Integer largest_counter = largest_hidden / 2;

LUAPP_INLINE constexpr bool is_within_either_way(Integer number, Integer bound) {
    return bits_of(number) + bits_of(bound) <= 2 * bits_of(bound);
}

LUAPP_INLINE constexpr bool can_hide(Integer number) { return is_within_either_way(number, largest_hidden); }

LUAPP_INLINE bool can_hide_product(Integer a, Integer b) {
    Integer product = 0;
    return !__builtin_mul_overflow(a, b, &product) && can_hide(product);
}

/// False if floats would give a negative zero.
LUAPP_INLINE constexpr bool product_keeps_sign(Integer a, Integer b) {
    return LUAPP_LIKELY(multiply(a, b) != 0) || (a | b) >= 0;
}

LUAPP_INLINE constexpr bool is_negative_zero(double number) {
    return __builtin_bit_cast(Integer, number) == min_integer;
}

/// Whether arithmetic on integers can lead to this float.
LUAPP_INLINE bool is_stray(double number) {
    return is_negative_zero(number) || __builtin_fabs(number) > static_cast<double>(largest_hidden);
}

LUAPP_INLINE bool can_hide_floor(double number) {
    return __builtin_fabs(number) <= static_cast<double>(largest_hidden) && !is_negative_zero(number);
}

LUAPP_INLINE bool can_hide_ceiling(double number) {
    return __builtin_fabs(number) <= static_cast<double>(largest_hidden) &&
           (number <= -1 || __builtin_bit_cast(Integer, number) >= 0);
}

LUAPP_INLINE constexpr Value hidden(Integer number) {
    return LUAPP_LIKELY(can_hide(number)) ? integer(number) : real(static_cast<double>(number));
}

/// An integer wherever it can be one.
LUAPP_INLINE Value narrowed(double number) {
    const bool is_whole =
        can_hide_floor(number) && static_cast<double>(static_cast<Integer>(number)) == number;
    return is_whole ? integer(static_cast<Integer>(number)) : real(number);
}

LUAPP_INLINE double modulo_by_floor(double a, double b) { return a - floor_of(a / b) * b; }

/// A negative zero or an overflow would turn all that it meets into floats, where the compiler has guessed
/// integers. So what comes of one and an integer is an integer again.
LUAPP_INLINE Value float_result(Value a, Value b, double result) {
    const bool is_mended = a.tag != b.tag && is_stray(a.is_real() ? a.real() : b.real());
    return LUAPP_UNLIKELY(is_mended) ? narrowed(result) : real(result);
}

// These take numbers of either kind.

LUAPP_INLINE Value add_as_floats(Value a, Value b) {
    return both_integers(a, b) ? hidden(add(a.integer(), b.integer()))
                               : float_result(a, b, a.number() + b.number());
}

LUAPP_INLINE Value subtract_as_floats(Value a, Value b) {
    return both_integers(a, b) ? hidden(subtract(a.integer(), b.integer()))
                               : float_result(a, b, a.number() - b.number());
}

LUAPP_INLINE Value multiply_as_floats(Value a, Value b) {
    if (both_integers(a, b) && LUAPP_LIKELY(can_hide_product(a.integer(), b.integer()) &&
                                            product_keeps_sign(a.integer(), b.integer())))
        return integer(multiply(a.integer(), b.integer()));
    return float_result(a, b, a.number() * b.number());
}

LUAPP_INLINE Value modulo_as_floats(Value a, Value b) {
    if (both_integers(a, b) && LUAPP_LIKELY(b.integer() != 0))
        return integer(modulo(a.integer(), b.integer()));
    return float_result(a, b, modulo_by_floor(a.number(), b.number()));
}

LUAPP_INLINE Value negate_as_floats(Value a) {
    if (a.is_integer()) return a.integer() != 0 ? integer(negate(a.integer())) : real(-0.0);
    return is_negative_zero(a.real()) ? integer(0) : real(-a.real());
}

// Whether a numeric `for` with this integer start and step can count in integers.

LUAPP_INLINE bool counts_exactly(Integer start, Integer limit, Integer step) {
    return step != 0 && is_within_either_way(start, largest_counter) &&
           is_within_either_way(limit, largest_counter);
}

/// A loop towards `math.huge` does too, if it would take days to get to `largest_counter`.
LUAPP_INLINE bool counts_exactly(Integer start, double limit, Integer step) {
    constexpr Integer largest_endless_step = 2;
    if (__builtin_fabs(limit) <= static_cast<double>(largest_counter))
        return counts_exactly(start, Integer{0}, step);
    return (step > 0 ? limit > 0 : step < 0 && limit < 0) &&
           is_within_either_way(step, largest_endless_step) && is_within_either_way(start, INT32_MAX);
}

/// Of a loop that `counts_exactly`.
LUAPP_INLINE Integer counted_limit(double limit, Integer step) {
    if (__builtin_fabs(limit) > static_cast<double>(largest_counter))
        return step > 0 ? largest_counter : -largest_counter;
    return step > 0 ? floor_to_integer(limit) : ceil_to_integer(limit);
}

}  // namespace luapp::rt
