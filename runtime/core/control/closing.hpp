// To-be-closed variables. Each thread has a stack of their values.
#pragma once

#include "core/control/error.hpp"

namespace luapp::rt {

/// `value` is truthy and has a `__close` handler.
void push_closing(State& state, Value value);
/// `value` is truthy. Raises, naming the variable, if it has no handler.
void mark_close(State& state, Value value, const char* name);
/// Closes the newest one, on a normal way out.
void close_newest(State& state);
/// Closes all but the oldest `kept` while unwinding; an error in a handler replaces the outcome.
Outcome close_after(State& state, std::size_t kept, Outcome outcome, Value message_handler);

}  // namespace luapp::rt
