// Numbers of either kind in specialised code, where every number is a float.
#pragma once

#include <luapp/hidden_integers.hpp>
#include <luapp/specialised/numbers.hpp>
#include <luapp/words.hpp>

namespace luapp::rt {

[[gnu::const, gnu::cold]] Value narrowed_stray(double number);

/// `can_hide`, but for the largest. The processor's flag does it, without wide constants that would take
/// registers.
LUAPP_INLINE bool stays_hidden(Integer number) {
    Integer scaled = 0;
    return !__builtin_mul_overflow(number, -(min_integer / largest_hidden), &scaled);
}

LUAPP_INLINE bool product_stays_hidden(Integer a, Integer b) {
    Integer product = 0;
    return !__builtin_mul_overflow(a, b, &product) && stays_hidden(product);
}

LUAPP_INLINE Number float_result(Number a, Number b, double result) {
    const bool is_mended = a.is_integer != b.is_integer && is_stray(a.is_integer ? b.real : a.real);
    return LUAPP_UNLIKELY(is_mended) ? number_of(narrowed_stray(result)) : number_of(result);
}

LUAPP_INLINE Number add_as_floats(Number a, Number b) {
    const Integer sum = add(a.integer, b.integer);
    return both_integers(a, b) && LUAPP_LIKELY(stays_hidden(sum)) ? number_of(sum)
                                                                  : float_result(a, b, a.real + b.real);
}

LUAPP_INLINE Number subtract_as_floats(Number a, Number b) {
    const Integer difference = subtract(a.integer, b.integer);
    return both_integers(a, b) && LUAPP_LIKELY(stays_hidden(difference))
               ? number_of(difference)
               : float_result(a, b, a.real - b.real);
}

LUAPP_INLINE Number multiply_as_floats(Number a, Number b) {
    if (both_integers(a, b) &&
        LUAPP_LIKELY(product_stays_hidden(a.integer, b.integer) && product_keeps_sign(a.integer, b.integer)))
        return number_of(multiply(a.integer, b.integer));
    return number_of(a.real * b.real);
}

LUAPP_INLINE Number modulo_as_floats(Number a, Number b) {
    if (both_integers(a, b) && LUAPP_LIKELY(b.integer != 0)) return number_of(modulo(a.integer, b.integer));
    return float_result(a, b, modulo_by_floor(a.real, b.real));
}

LUAPP_INLINE Number negate_as_floats(Number a) {
    return a.is_integer && a.integer != 0 ? number_of(negate(a.integer)) : number_of(-a.real);
}

LUAPP_INLINE Integer word_of(Number a) { return a.is_integer ? a.integer : word_of(a.real); }

}  // namespace luapp::rt
