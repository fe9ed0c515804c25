// Getting running code to stop for a moment: for the collector, for a count hook, or for a host.
//
// Each function's entry and each round of a loop tests `Context::stack_limit`. Whoever wants attention says
// why, and then raises that limit.
#pragma once

#include <algorithm>
#include <atomic>

#include "core/control/thread.hpp"

namespace luapp::rt {

/// Safe in a signal handler and on another thread. There it can race with a switch of coroutines, and so
/// must be repeated until it has worked.
inline void demand_attention(Context& context) {
    std::atomic_ref{context.fuel}.store(0, std::memory_order_relaxed);
    std::atomic_ref{context.stack_limit}.store(wants_attention, std::memory_order_release);
}

/// For the state's own thread. The fuel that is left does not count for a hook.
inline void ask_for_attention(State& state) {
    state.fuel_given -= std::max(state.fuel, 0);
    demand_attention(state);
}

/// For running on the thread's current segment.
LUAPP_INLINE void set_stack_limit(State& state, const Thread& thread) {
    const std::atomic_ref limit{state.stack_limit};
    limit.store(state.stack_floor = floor_of(thread.segment), std::memory_order_relaxed);
    // A signal that comes before this is seen below, and one that comes after it raises the limit itself.
    std::atomic_signal_fence(std::memory_order_seq_cst);
    const bool is_interrupted = state.interrupt.load(std::memory_order_relaxed) != nullptr;
    if (LUAPP_UNLIKELY(state.collection_is_due || is_interrupted || thread.hook.mask != 0))
        limit.store(wants_attention, std::memory_order_relaxed);
}

/// Has `handler` called at the next chance, in whichever thread runs then. As safe as `demand_attention`.
void interrupt(State& state, Interrupt handler);

/// Safe in a signal handler, if the hook has no Lua function.
void install_hook(State& state, Thread& thread, const Hook& hook);

/// For a new state.
void start_attending(State& state);

/// Does all that is due, and lets the next test pass. May run Lua code, raise or yield.
void attend(State& state);

/// For a native that may run long without calling anything.
inline void attend_if_due(State& state) {
    if (is_poll_due(state)) attend(state);
}

}  // namespace luapp::rt
