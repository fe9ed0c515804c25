// Numbers in specialised code.
#pragma once

#include <luapp/numbers.hpp>

namespace luapp::rt {

/// A number of either kind. `real` is always valid, so that arithmetic with a float needs no test; the C++
/// compiler drops whatever is not used.
struct Number {
    double real;
    Integer integer;
    /// A whole word, as padding would keep the struct in memory.
    Unsigned is_integer;
};

LUAPP_INLINE Number number_of(Integer number) { return {static_cast<double>(number), number, true}; }
LUAPP_INLINE Number number_of(double number) { return {number, 0, false}; }
LUAPP_INLINE Number number_of(Value number) {
    return {number.number(), number.integer(), number.is_integer()};
}
LUAPP_INLINE Value value_of(Number number) {
    return number.is_integer ? integer(number.integer) : real(number.real);
}

LUAPP_INLINE bool both_integers(Number a, Number b) { return a.is_integer && b.is_integer; }

#define LUAPP_ON_NUMBERS(operation)                                                 \
    LUAPP_INLINE Number operation(Number a, Number b) {                             \
        if (both_integers(a, b)) return number_of(operation(a.integer, b.integer)); \
        return number_of(operation(a.real, b.real));                                \
    }
LUAPP_ON_NUMBERS(add)
LUAPP_ON_NUMBERS(subtract)
LUAPP_ON_NUMBERS(multiply)
LUAPP_ON_NUMBERS(floor_divide)
#undef LUAPP_ON_NUMBERS

/// Such operands are mostly integers, so the code for floats stays out of line.
LUAPP_INLINE Number modulo(Number a, Number b) {
    if (both_integers(a, b)) return number_of(modulo(a.integer, b.integer));
    return number_of(general_modulo(a.real, b.real));
}
LUAPP_INLINE Number negate(Number a) {
    return a.is_integer ? number_of(negate(a.integer)) : number_of(-a.real);
}
LUAPP_INLINE double divide(double a, double b) { return a / b; }

LUAPP_INLINE bool can_divide(Integer /*a*/, Integer b) { return b != 0; }
LUAPP_INLINE bool can_divide(double /*a*/, double /*b*/) { return true; }
LUAPP_INLINE bool can_divide(Number a, Number b) { return !both_integers(a, b) || b.integer != 0; }

LUAPP_INLINE Integer bit_and(Integer a, Integer b) { return a & b; }
LUAPP_INLINE Integer bit_or(Integer a, Integer b) { return a | b; }
LUAPP_INLINE Integer bit_xor(Integer a, Integer b) { return a ^ b; }
LUAPP_INLINE Integer bit_not(Integer a) { return ~a; }

/// Rounding to a float keeps the order of two numbers, unless it makes them equal.
LUAPP_INLINE bool is_rounded_tie(Number a, Number b) {
    constexpr double first_inexact = 9007199254740992.0;
    return LUAPP_UNLIKELY(__builtin_fabs(a.real) >= first_inexact) && a.real == b.real;
}

[[gnu::const, gnu::cold]] bool exactly_less(Value a, Value b);

LUAPP_INLINE bool less(Number a, Number b) {
    if (both_integers(a, b)) return a.integer < b.integer;
    return is_rounded_tie(a, b) ? exactly_less(value_of(a), value_of(b)) : a.real < b.real;
}
LUAPP_INLINE bool at_most(Number a, Number b) {
    if (both_integers(a, b)) return a.integer <= b.integer;
    return is_rounded_tie(a, b) ? !exactly_less(value_of(b), value_of(a)) : a.real <= b.real;
}

LUAPP_INLINE bool equal(Integer a, Integer b) { return a == b; }
LUAPP_INLINE bool equal(double a, double b) { return a == b; }
LUAPP_INLINE bool equal(Number a, Number b) {
    if (both_integers(a, b)) return a.integer == b.integer;
    return a.real == b.real && at_most(a, b) && at_most(b, a);
}

template <typename Kind>
LUAPP_INLINE Kind maximum(Kind a, Kind b) {
    return less(a, b) ? b : a;
}
template <typename Kind>
LUAPP_INLINE Kind minimum(Kind a, Kind b) {
    return less(b, a) ? b : a;
}

LUAPP_INLINE Integer absolute(Integer a) { return a < 0 ? negate(a) : a; }
LUAPP_INLINE double absolute(double a) { return __builtin_fabs(a); }
LUAPP_INLINE Number absolute(Number a) {
    return a.is_integer ? number_of(absolute(a.integer)) : number_of(absolute(a.real));
}

LUAPP_INLINE double to_real(double a) { return a; }
LUAPP_INLINE bool fits_integer(Number a) { return a.is_integer || fits_integer(a.real); }
LUAPP_INLINE bool is_integral(Number a) { return a.is_integer || is_integral(a.real); }
LUAPP_INLINE Integer floor_to_integer(Number a) {
    return a.is_integer ? a.integer : floor_to_integer(a.real);
}
LUAPP_INLINE Integer ceil_to_integer(Number a) { return a.is_integer ? a.integer : ceil_to_integer(a.real); }

/// Of a number that `fits_integer`.
LUAPP_INLINE Integer whole_part(Integer a) { return a; }
LUAPP_INLINE Integer whole_part(double a) { return static_cast<Integer>(a); }
LUAPP_INLINE Integer whole_part(Number a) { return a.is_integer ? a.integer : whole_part(a.real); }

// Out of line for the same reason as `general_power`.
[[gnu::const]] double sine(double a);
[[gnu::const]] double cosine(double a);
[[gnu::const]] double exponential(double a);
[[gnu::const]] double logarithm(double a);

// Numeric `for`. No step is zero.

LUAPP_INLINE bool loop_runs(Integer start, Integer limit, Integer step) {
    return step > 0 ? start <= limit : start >= limit;
}
LUAPP_INLINE bool loop_runs(double start, double limit, double step) {
    return !(step > 0 ? limit < start : start < limit);
}
LUAPP_INLINE bool loop_goes_on(double next, double limit, double step) {
    return step > 0 ? next <= limit : limit <= next;
}

/// `limit` is not NaN, and too large only in the direction of the step.
LUAPP_INLINE Integer integer_limit(Number limit, Integer step) {
    if (!fits_integer(limit)) return step > 0 ? max_integer : min_integer;
    return step > 0 ? floor_to_integer(limit) : ceil_to_integer(limit);
}
LUAPP_INLINE bool is_integer_limit(Number limit, Integer step) {
    return fits_integer(limit) || (step > 0 ? limit.real > 0 : limit.real < 0);
}

}  // namespace luapp::rt
