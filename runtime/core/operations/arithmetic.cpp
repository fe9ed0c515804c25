// The arithmetic and bitwise operators and `#`, on any values.
#include <luapp/operations.hpp>

#include "core/control/activation.hpp"
#include "core/control/call.hpp"
#include "core/control/error.hpp"
#include "core/tables/metatable.hpp"
#include "core/text/conversion.hpp"

namespace luapp::rt {
namespace {

constexpr bool is_bitwise(Event event) {
    return (event >= Event::band && event <= Event::shr) || event == Event::bnot;
}

LUAPP_INLINE Integer apply_bitwise(Event event, Integer a, Integer b) {
    switch (event) {
        case Event::band: return a & b;
        case Event::bor: return a | b;
        case Event::bxor: return a ^ b;
        case Event::shl: return shift_left(a, b);
        case Event::shr: return shift_right(a, b);
        default: return ~a;
    }
}

LUAPP_INLINE bool divides_by_zero(Event event, Value a, Value b) {
    return (event == Event::mod || event == Event::idiv) && both_integers(a, b) && b.integer() == 0;
}

LUAPP_INLINE Value apply_arithmetic(Event event, Value a, Value b) {
    switch (event) {
        case Event::add: return add(a, b);
        case Event::sub: return subtract(a, b);
        case Event::mul: return multiply(a, b);
        case Event::mod: return modulo(a, b);
        case Event::pow: return real(power(a.number(), b.number()));
        case Event::div: return real(a.number() / b.number());
        case Event::idiv: return floor_divide(a, b);
        default: return negate(a);
    }
}

/// Its callers have taken the usual cases, so this is small rather than fast.
Value apply_as_floats(Event event, Value a, Value b) {
    const Value result = event == Event::mod ? real(modulo_by_floor(a.number(), b.number()))
                                             : apply_arithmetic(event, real(a.number()), real(b.number()));
    return both_integers(a, b) && event != Event::div ? narrowed(result.real()) : result;
}

Value power_in(const Dialect& dialect, double base, double exponent) {
    return real(dialect.squares_by_multiplying() ? power(base, exponent) : general_power(base, exponent));
}

/// The number that an operator sees in `value`, or nil.
Value operand_number(const State& state, Value value) {
    if (value.is_number()) return value;
    return value.is_string() && state.dialect.operators_coerce_strings() ? to_number(state.dialect, value)
                                                                         : nil;
}

/// Nil unless the operands are fit for the operator.
Value compute(State& state, Event event, Value a, Value b) {
    const Value x = operand_number(state, a);
    const Value y = operand_number(state, b);
    if (x.is_nil() || y.is_nil()) return nil;
    if (is_bitwise(event)) {
        const auto left = to_integer(state.dialect, x);
        const auto right = to_integer(state.dialect, y);
        return left && right ? integer(apply_bitwise(event, *left, *right)) : nil;
    }
    if (event == Event::pow) return power_in(state.dialect, x.number(), y.number());
    if (!state.dialect.has_integers()) return apply_as_floats(event, x, y);
    if (a.is_string() || b.is_string()) return apply_arithmetic(event, real(x.number()), real(y.number()));
    if (divides_by_zero(event, a, b)) {
        raise_here(state, "attempt to %s", event == Event::mod ? "perform 'n%0'" : "divide by zero");
    }
    return apply_arithmetic(event, a, b);
}

/// Whether it is the strings' own, and no hook waits for its call.
bool is_coercing_handler(const State& state, Value handler, Event event) {
    return handler.is_function() && handler.function()->builtin == Builtin::string_arithmetic &&
           handler.function()->upvalues()[0].integer() == static_cast<Integer>(event) &&
           state.native_entry == nullptr;
}

[[noreturn]] void raise_operand_error(State& state, Event event, Value a, Value b) {
    const bool first_is_number = !operand_number(state, a).is_nil();
    if (first_is_number && !operand_number(state, b).is_nil()) {
        const auto name = operand_name(state.frame, to_integer(state.dialect, a) ? 1 : 0);
        if (!name) raise_here(state, "number has no integer representation");
        raise_here(state, "number (%s '%s') has no integer representation", name->kind, name->name);
    }
    raise_type_error(state, is_bitwise(event) ? "perform bitwise operation on" : "perform arithmetic on",
                     first_is_number ? b : a, first_is_number ? 1 : 0);
}

/// Takes its parameters in the order of the operations, which then only have to jump here.
template <Event event>
[[gnu::noinline]] Value operate_slowly(Frame& frame, const Site& site, Value a, Value b) {
    return arithmetic(arrive(frame, site), event, a, b);
}

template <Event event>
LUAPP_INLINE Value operate(Frame& frame, const Site& site, Value a, Value b) {
    if constexpr (is_bitwise(event)) {
        if (LUAPP_LIKELY(both_integers(a, b))) return integer(apply_bitwise(event, a.integer(), b.integer()));
    } else if (LUAPP_LIKELY(a.is_number() && b.is_number() && !divides_by_zero(event, a, b))) {
        return apply_arithmetic(event, a, b);
    }
    return operate_slowly<event>(frame, site, a, b);
}

template <Event event, Value (*on_numbers)(Value, Value)>
LUAPP_INLINE Value operate_as_floats(Frame& frame, const Site& site, Value a, Value b) {
    return LUAPP_LIKELY(a.is_number() && b.is_number()) ? on_numbers(a, b)
                                                        : operate_slowly<event>(frame, site, a, b);
}

}  // namespace

Value arithmetic(State& state, Event event, Value a, Value b) {
    if (!a.is_table() && !b.is_table()) {
        const Value result = compute(state, event, a, b);
        if (!result.is_nil()) return result;
    }
    const Value handler = binary_handler(state, a, b, event);
    if (handler.is_nil()) raise_operand_error(state, event, a, b);
    if (is_coercing_handler(state, handler, event)) {
        const Value x = to_number(state.dialect, a);
        const Value y = to_number(state.dialect, b);
        if (!x.is_nil() && !y.is_nil() && !divides_by_zero(event, x, y)) return apply_arithmetic(event, x, y);
    }
    std::array arguments{a, b};
    return call_handler(state, handler, arguments).first();
}

Value length(State& state, Value value) {
    if (value.is_string()) return integer(static_cast<Integer>(value.string()->length));
    const bool is_old = !state.dialect.tables_have_len_and_gc();
    const Value handler = is_old && value.is_table() ? nil : handler_of(state, value, Event::len);
    if (handler.is_nil()) {
        if (value.is_table()) return integer(value.table()->array.length());
        raise_type_error(state, "get length of", value, 0);
    }
    std::array arguments{value, is_old ? nil : value};
    return call_handler(state, handler, arguments).first();
}

Value length(Frame& frame, const Site& site, Value a) {
    if (a.is_table() && !a.table()->may_handle(Event::len)) return integer(a.table()->array.length());
    if (a.is_string()) return integer(static_cast<Integer>(a.string()->length));
    return length(arrive(frame, site), a);
}

Value power(Frame& frame, const Site& site, Value a, Value b) {
    if (!a.is_number() || !b.is_number()) return operate_slowly<Event::pow>(frame, site, a, b);
    return power_in(arrive(frame, site).dialect, a.number(), b.number());
}

#define LUAPP_BINARY_OPERATION(name, event)                        \
    Value name(Frame& frame, const Site& site, Value a, Value b) { \
        return operate<Event::event>(frame, site, a, b);           \
    }

LUAPP_BINARY_OPERATION(add, add)
LUAPP_BINARY_OPERATION(subtract, sub)
LUAPP_BINARY_OPERATION(multiply, mul)
LUAPP_BINARY_OPERATION(modulo, mod)
LUAPP_BINARY_OPERATION(divide, div)
LUAPP_BINARY_OPERATION(floor_divide, idiv)
LUAPP_BINARY_OPERATION(bit_and, band)
LUAPP_BINARY_OPERATION(bit_or, bor)
LUAPP_BINARY_OPERATION(bit_xor, bxor)
LUAPP_BINARY_OPERATION(shift_left, shl)
LUAPP_BINARY_OPERATION(shift_right, shr)
#undef LUAPP_BINARY_OPERATION

Value negate(Frame& frame, const Site& site, Value a) { return operate<Event::unm>(frame, site, a, a); }
Value bit_not(Frame& frame, const Site& site, Value a) { return operate<Event::bnot>(frame, site, a, a); }

#define LUAPP_OPERATION_AS_FLOATS(name, event)                           \
    Value name(Frame& frame, const Site& site, Value a, Value b) {       \
        return operate_as_floats<Event::event, name>(frame, site, a, b); \
    }

LUAPP_OPERATION_AS_FLOATS(add_as_floats, add)
LUAPP_OPERATION_AS_FLOATS(subtract_as_floats, sub)
LUAPP_OPERATION_AS_FLOATS(multiply_as_floats, mul)
LUAPP_OPERATION_AS_FLOATS(modulo_as_floats, mod)
#undef LUAPP_OPERATION_AS_FLOATS

Value negate_as_floats(Frame& frame, const Site& site, Value a) {
    return LUAPP_LIKELY(a.is_number()) ? negate_as_floats(a) : operate_slowly<Event::unm>(frame, site, a, a);
}

}  // namespace luapp::rt
