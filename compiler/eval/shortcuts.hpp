// The commonest cases of Lua's operations, inlined into the interpreter. The runtime does all the others.
#pragma once

#include <luapp/hidden_integers.hpp>
#include <luapp/operations.hpp>

#include "core/tables/table.hpp"

namespace luapp::eval::shortcut {

using namespace rt;

using BinaryOperation = Value (*)(Frame&, const Site&, Value, Value);

template <Integer (*on_integers)(Integer, Integer), double (*on_floats)(double, double),
          BinaryOperation in_full>
LUAPP_INLINE Value arithmetic(Frame& frame, const Site& site, Value a, Value b) {
    if (both_integers(a, b)) return integer(on_integers(a.integer(), b.integer()));
    if (LUAPP_LIKELY(a.is_number() && b.is_number())) return real(on_floats(a.number(), b.number()));
    return in_full(frame, site, a, b);
}

template <Value (*on_numbers)(Value, Value), BinaryOperation in_full>
LUAPP_INLINE Value as_floats(Frame& frame, const Site& site, Value a, Value b) {
    // Each of the first two has fewer cases to tell apart, once it is inlined.
    if (both_integers(a, b)) return on_numbers(integer(a.integer()), integer(b.integer()));
    if (a.is_real() && b.is_real()) return on_numbers(real(a.real()), real(b.real()));
    return in_full(frame, site, a, b);
}

template <Integer (*on_integers)(Integer, Integer), BinaryOperation in_full>
LUAPP_INLINE Value division(Frame& frame, const Site& site, Value a, Value b) {
    if (both_integers(a, b) && b.integer() != 0) return integer(on_integers(a.integer(), b.integer()));
    return in_full(frame, site, a, b);
}

LUAPP_INLINE Integer bits_and(Integer a, Integer b) { return a & b; }
LUAPP_INLINE Integer bits_or(Integer a, Integer b) { return a | b; }
LUAPP_INLINE Integer bits_xor(Integer a, Integer b) { return a ^ b; }

template <Integer (*on_integers)(Integer, Integer), BinaryOperation in_full>
LUAPP_INLINE Value bitwise(Frame& frame, const Site& site, Value a, Value b) {
    if (LUAPP_LIKELY(both_integers(a, b))) return integer(on_integers(a.integer(), b.integer()));
    return in_full(frame, site, a, b);
}

LUAPP_INLINE Value divide(Frame& frame, const Site& site, Value a, Value b) {
    return LUAPP_LIKELY(a.is_number() && b.is_number()) ? real(a.number() / b.number())
                                                        : rt::divide(frame, site, a, b);
}

LUAPP_INLINE Value negate(Frame& frame, const Site& site, Value a) {
    return a.is_number() ? rt::negate(a) : rt::negate(frame, site, a);
}

LUAPP_INLINE Value length(Frame& frame, const Site& site, Value a) {
    return a.is_table() && !a.table()->may_handle(Event::len) ? integer(raw_length(a.table()))
                                                              : rt::length(frame, site, a);
}

LUAPP_INLINE bool equal(Frame& frame, const Site& site, Value a, Value b) {
    if (raw_equal(a, b)) return true;
    return a.tag == b.tag && (a.is_table() || a.is_userdata()) && rt::equal(frame, site, a, b);
}

/// A float, or an integer that converts without rounding.
LUAPP_INLINE bool is_exact_as_float(Value number) {
    return number.is_real() || (number.is_integer() && can_hide(number.integer()));
}

LUAPP_INLINE bool less(Frame& frame, const Site& site, Value a, Value b) {
    if (both_integers(a, b)) return a.integer() < b.integer();
    return is_exact_as_float(a) && is_exact_as_float(b) ? a.number() < b.number()
                                                        : rt::less(frame, site, a, b);
}

LUAPP_INLINE bool at_most(Frame& frame, const Site& site, Value a, Value b) {
    if (both_integers(a, b)) return a.integer() <= b.integer();
    return is_exact_as_float(a) && is_exact_as_float(b) ? a.number() <= b.number()
                                                        : rt::at_most(frame, site, a, b);
}

LUAPP_INLINE bool holds_value(const Value* place) { return place != nullptr && !place->is_nil(); }

LUAPP_INLINE Value get_index(Frame& frame, const Site& site, Value object, Value key) {
    Value own;
    const bool is_at_hand = object.is_table() && key.is_integer() &&
                            object.table()->array.try_get(key.integer(), own, unboxed::all);
    return is_at_hand && !own.is_nil() ? own : rt::get_index(frame, site, object, key);
}

LUAPP_INLINE void set_index(Frame& frame, const Site& site, Value object, Value key, Value value) {
    const bool is_raw = object.is_table() && key.is_integer() && !value.is_nil() &&
                        !object.table()->may_handle(Event::newindex);
    if (!is_raw || !try_store_element(frame.context(), object.table(), key.integer(), value, unboxed::all))
        rt::set_index(frame, site, object, key, value);
}

LUAPP_INLINE Value get_field(Frame& frame, const Site& site, Value object, String* key) {
    const Value* place = object.is_table() ? find_field(object.table(), key) : nullptr;
    return holds_value(place) ? load(*place) : rt::get_field(frame, site, object, key);
}

LUAPP_INLINE void set_field(Frame& frame, const Site& site, Value object, String* key, Value value) {
    Value* place = object.is_table() ? find_field(object.table(), key) : nullptr;
    if (!holds_value(place)) return rt::set_field(frame, site, object, key, value);
    store_field(state_of(frame), object.table(), *place, key, value);
}

LUAPP_INLINE void set_cell(Frame& frame, Value cell, Value value) {
    store(cell.cell()->value, value);
    write_barrier(frame.context(), cell.cell(), value);
}

/// `loop` holds the counter, the last value, the step and the variable.
LUAPP_INLINE bool for_next(Value* loop) {
    if (LUAPP_UNLIKELY(!both_integers(loop[0], loop[1]))) return rt::for_next(loop);
    if (loop[0].bits == loop[1].bits) return false;
    loop[0].bits += loop[2].bits;
    store(loop[3], integer(loop[0].integer()));
    return true;
}

}  // namespace luapp::eval::shortcut
