// Hooks. All code counts for one, but only loaded code and that of `--debug` builds report their lines and
// calls: see `debug_info.hpp`.
#pragma once

#include "core/control/call.hpp"
#include "core/control/thread.hpp"

namespace luapp::rt {

/// The values that a call or return hook sees passing, as the numbers of locals.
struct Transfer {
    const Frame* frame = nullptr;
    Integer first = 0;
    Integer count = 0;
    /// Of a return. They follow the frame's own locals.
    std::span<Value> results{};
};

/// Empty unless a call or return hook is running for `frame`.
Transfer transfer_of(State& state, const Frame& frame);

/// `function` gets the event's name and, for a line, its number. Nil or an empty mask removes the hook;
/// any event but the count raises unless the state has the evaluator or a `--debug` bundle.
void set_hook(State& state, Thread* thread, Value function, std::uint8_t mask, int period);

/// Runs the body of a `Hook::handler`.
void run_as_hook(State& state, FunctionRef<void()> body);

Results run_hooked_native(Call& call);
Results report_return_if_wanted(Call& call, Results results);
/// The entry of natives in a state that has a `--debug` bundle.
Results enter_hooked_native(Caller caller, Function* self, Value* arguments, std::size_t count);

}  // namespace luapp::rt
