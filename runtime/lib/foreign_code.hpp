// Running code that knows nothing of the small stacks of coroutines.
#pragma once

#include "core/control/error.hpp"
#include "core/control/stack.hpp"
#include "core/control/thread.hpp"

namespace luapp::rt {

LUAPP_INLINE bool has_room_for_c(const State& state) {
    const Segment* segment = state.thread->segment;
    return is_within(segment, room_for_c) && segment->is_guarded;
}

/// Runs `body` with as much of the machine stack as C code may take for granted.
template <typename Body>
LUAPP_INLINE void with_room_for_c(State& state, Body body) {
    LUAPP_LIKELY(has_room_for_c(state)) ? body() : with_new_segment_for_c(state, body);
}

/// For what has to happen even without memory for a larger stack, and then makes do with the present one.
inline void run_foreign_code(State& state, FunctionRef<void()> body) {
    if (has_room_for_c(state)) return body();
    bool has_started = false;
    const auto start = [&] {
        has_started = true;
        body();
    };
    const Outcome outcome = protect(state, [&] { with_room_for_c(state, start); });
    if (!has_started) return body();
    if (outcome.failed()) unwind(state, outcome);
}

}  // namespace luapp::rt
