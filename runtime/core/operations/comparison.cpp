// `==`, `<` and `<=` on any values.
#include <cstring>

#include <luapp/operations.hpp>

#include "core/control/call.hpp"
#include "core/control/error.hpp"
#include "core/tables/metatable.hpp"
#include "core/text/string.hpp"

namespace luapp::rt {
namespace {

bool call_comparison(State& state, Value handler, Value a, Value b) {
    std::array arguments{a, b};
    return call_handler(state, handler, arguments).first().is_truthy();
}

[[noreturn]] void raise_order_error(State& state, Value a, Value b) {
    const char* first = described_type(state, a);
    const char* second = described_type(state, b);
    if (std::strcmp(first, second) == 0) raise_here(state, "attempt to compare two %s values", first);
    raise_here(state, "attempt to compare %s with %s", first, second);
}

Value common_handler(const State& state, Value a, Value b, Event event) {
    const Value handler = handler_of(state, a, event);
    return raw_equal(handler, handler_of(state, b, event)) ? handler : nil;
}

Value equality_handler(const State& state, Value a, Value b) {
    return state.dialect.has_same_eq() ? common_handler(state, a, b, Event::eq)
                                       : binary_handler(state, a, b, Event::eq);
}

Value order_handler(const State& state, Value a, Value b, Event event) {
    if (!state.dialect.order_needs_one_handler()) return binary_handler(state, a, b, event);
    return type_name(state, a) == type_name(state, b) ? common_handler(state, a, b, event) : nil;
}

}  // namespace

bool equal_but_not_identical(Value a, Value b) {
    if (a.is_string()) return view(a.string()) == view(b.string());
    const double number = a.is_real() ? a.real() : b.real();
    return is_integral(number) && static_cast<Integer>(number) == (a.is_real() ? b.integer() : a.integer());
}

bool mixed_less(Value a, Value b) {
    return a.is_integer() ? less(a.integer(), b.real()) : less(a.real(), b.integer());
}

bool mixed_at_most(Value a, Value b) {
    return a.is_integer() ? at_most(a.integer(), b.real()) : at_most(a.real(), b.integer());
}

bool equal(State& state, Value a, Value b) {
    if (a.tag != b.tag || a.bits == b.bits || !(a.is_table() || a.is_userdata())) return raw_equal(a, b);
    const Value handler = equality_handler(state, a, b);
    return !handler.is_nil() && call_comparison(state, handler, a, b);
}

bool less(State& state, Value a, Value b) {
    if (a.is_number() && b.is_number()) return less(a, b);
    if (a.is_string() && b.is_string()) return compare_strings(a.string(), b.string()) < 0;
    const Value handler = order_handler(state, a, b, Event::lt);
    if (handler.is_nil()) raise_order_error(state, a, b);
    return call_comparison(state, handler, a, b);
}

bool at_most(State& state, Value a, Value b) {
    if (a.is_number() && b.is_number()) return at_most(a, b);
    if (a.is_string() && b.is_string()) return compare_strings(a.string(), b.string()) <= 0;
    const Value handler = order_handler(state, a, b, Event::le);
    if (!handler.is_nil()) return call_comparison(state, handler, a, b);
    const Value opposite = state.dialect.le_falls_back_on_lt() ? order_handler(state, b, a, Event::lt) : nil;
    if (opposite.is_nil()) raise_order_error(state, a, b);
    return !call_comparison(state, opposite, b, a);
}

bool equal(Frame& frame, const Site& site, Value a, Value b) {
    const bool may_have_handler =
        a.tag == b.tag && (a.is_table() ? a.table()->may_handle(Event::eq) || b.table()->may_handle(Event::eq)
                                        : a.is_userdata());
    return LUAPP_UNLIKELY(may_have_handler) ? equal(arrive(frame, site), a, b) : raw_equal(a, b);
}

bool less(Frame& frame, const Site& site, Value a, Value b) {
    return LUAPP_LIKELY(a.is_number() && b.is_number()) ? less(a, b) : less(arrive(frame, site), a, b);
}

bool at_most(Frame& frame, const Site& site, Value a, Value b) {
    return LUAPP_LIKELY(a.is_number() && b.is_number()) ? at_most(a, b) : at_most(arrive(frame, site), a, b);
}

}  // namespace luapp::rt
