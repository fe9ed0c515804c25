// The events through which strings that spell numbers take part in arithmetic.
#include <cstring>

#include "core/control/error.hpp"
#include "core/tables/metatable.hpp"
#include "core/tables/table.hpp"
#include "core/text/conversion.hpp"
#include "lib/arguments.hpp"
#include "lib/libraries.hpp"
#include "lib/natives.hpp"

namespace luapp::rt {
namespace {

Results leave_to_second_operand(State& state, Event event, Value a, Value b) {
    const Value handler = b.is_string() ? nil : handler_of(state, b, event);
    if (!handler.is_nil()) return call_with(state, handler, a, b);
    const char* verb = event_keys[static_cast<std::size_t>(event)] + std::strlen("__");
    raise_at_caller(state, "attempt to %s a '%s' with a '%s'", verb, type_name(state, a),
                    type_name(state, b));
}

/// The constant is the event.
Results coercing_handler(Call& call) {
    const auto event = static_cast<Event>(call.upvalue(0).integer());
    const Value a = argument(call, 1);
    const Value b = call.count() == 1 ? a : argument(call, 2);
    const Value left = to_number(call.state.dialect, a);
    const Value right = to_number(call.state.dialect, b);
    if (left.is_nil() || right.is_nil()) return leave_to_second_operand(call.state, event, a, b);
    return arithmetic(call.state, event, event == Event::unm ? right : left, right);
}

}  // namespace

void add_string_arithmetic(State& state, Table* handlers) {
    using enum Event;
    for (const Event event : {add, sub, mul, mod, pow, div, idiv, unm}) {
        const Value number = integer(static_cast<Integer>(event));
        Function* handler = new_native_with_constants(state, coercing_handler, {&number, 1});
        handler->builtin = Builtin::string_arithmetic;
        raw_set_field(state, handlers, state.event_names[static_cast<std::size_t>(event)], value_of(handler));
    }
}

}  // namespace luapp::rt
