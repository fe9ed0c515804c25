// Running C code, and leaving it for a continuation.
//
// A coroutine has a machine stack of its own, so a yield could simply return into the C function. But C code
// counts on not being returned to: so whatever the reference interpreter would have unwound is left by
// `interrupt`, and the continuation runs in its place.
#pragma once

#include <type_traits>
#include <variant>

#include "capi/stack.hpp"
#include "lib/foreign_code.hpp"
#include "platform/landing.hpp"

namespace luapp::rt {

/// How a C function goes on after it has been left.
struct Continuation {
    /// If null, the function returns what the resume passes.
    ContinuationFunction function;
    std::intptr_t context;
    Status status;
    /// How many values to yield first, if that has yet to happen.
    std::optional<std::size_t> yields;
};

/// In Lua 5.2, a continuation is a plain C function, which asks why it has been called.
struct PlainContinuation {
    CFunction function = nullptr;
    int status = 0;
    int context = 0;
};

struct Interruption {
    Landing landing;
    std::optional<Continuation> next;
    /// A hook only asks for a yield, and then returns. So does all C code of Lua 5.1.
    bool is_deferred = !has_continuations;
    [[no_unique_address]] std::conditional_t<version_number == 502, PlainContinuation, std::monostate> plain;
};

void run_with_exceptions(lua_State* lua, FunctionRef<void()> body);
/// An exception cannot leave a coroutine's stack for that of its resumer, so it becomes an error.
void run_stopping_exceptions(State& state, FunctionRef<void()> body);

LUAPP_INLINE bool lets_exceptions_pass(const State& state) {
    return state.thread == state.main_thread && !errors_are_exceptions();
}

/// For all of the host's code that may raise.
template <typename Body>
LUAPP_INLINE void run_c_code(lua_State* lua, Body body) {
    with_room_for_c(lua->state, [&] {
        if (lets_exceptions_pass(lua->state)) return body();
        errors_are_exceptions() ? run_with_exceptions(lua, body) : run_stopping_exceptions(lua->state, body);
    });
}

/// Whether the C function that runs in `lua` may yield, or call something that does.
bool can_be_interrupted(lua_State* lua);
[[noreturn]] void interrupt(lua_State* lua, const Continuation& continuation);

Outcome protect_unyieldable(State& state, FunctionRef<void()> body, Value handler);

/// Closes the thread's pending variables and leaves nothing on its stack but an error. `cause` is why, if the
/// thread is running.
Status reset_thread(lua_State* lua, Outcome cause);

}  // namespace luapp::rt
