// Marking variables to be closed, and closing them.
#include "core/control/closing.hpp"

#include "core/control/activation.hpp"
#include "core/control/call.hpp"
#include "core/control/catch.hpp"
#include "core/tables/metatable.hpp"

namespace luapp::rt {
namespace {

std::span<Value> closing_arguments(const State& state, std::array<Value, 2>& value_and_error,
                                   bool has_error) {
    return {value_and_error.data(), has_error || state.dialect.close_always_gets_an_error() ? 2U : 1U};
}

}  // namespace

void push_closing(State& state, Value value) {
    if (!state.thread->closing.push(value)) raise_out_of_memory(state);
}

void mark_close(State& state, Value value, const char* name) {
    if (handler_of(state, value, Event::close).is_nil()) {
        raise_here(state, "variable '%s' got a non-closable value", name);
    }
    push_closing(state, value);
}

void close_newest(State& state) {
    std::array arguments{state.thread->closing.pop(), nil};
    call_handler(state, handler_of(state, arguments[0], Event::close),
                 closing_arguments(state, arguments, false));
}

Outcome close_after(State& state, std::size_t kept, Outcome outcome, Value message_handler) {
    Vector<Value>& closing = state.thread->closing;
    const auto close_one = [&] {
        std::array arguments{closing.pop(), outcome.error};
        call_yieldable(state, handler_of(state, arguments[0], Event::close),
                       closing_arguments(state, arguments, outcome.failed()));
    };
    with_roots(state, {&outcome.error, 1}, [&] {
        while (closing.size() > kept) {
            const Outcome own = attempt(state, close_one, message_handler);
            if (own.failed()) outcome = own;
        }
    });
    return outcome;
}

void mark_close(Frame& frame, const Site& site, Value value) {
    if (!value.is_truthy()) return;
    State& state = arrive(frame, site);
    if (!handler_of(state, value, Event::close).is_nil()) return push_closing(state, value);
    const auto name = operand_name(&frame, 0);
    mark_close(state, value, name ? name->name : "?");
}

void close(Frame& frame, const Site& site, Value value, Value* kept) {
    if (!value.is_truthy()) return;
    State& state = arrive(frame, site);
    if (kept == nullptr) return close_newest(state);
    const Results results =
        with_list(state, values_of(state, Results::unparked(*kept)), {}, [&](std::span<Value> copy) {
            with_roots(state, copy, [&] { close_newest(state); });
            return results_of(state, copy);
        });
    *kept = results.parked();
}

}  // namespace luapp::rt
