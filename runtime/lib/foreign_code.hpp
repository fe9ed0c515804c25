// Running code that knows nothing of the small stacks of coroutines.
#pragma once

#include "core/control/error.hpp"
#include "core/control/stack.hpp"

namespace luapp::rt {

/// No guard page stops C code that takes more. Together with the reserve, this fits a segment of a megabyte.
inline constexpr std::size_t room_for_c = (std::size_t{900} << 10) * frame_inflation;

/// For what has to happen even without memory for a larger stack, and then makes do with the present one.
inline void run_foreign_code(State& state, FunctionRef<void()> body) {
    if (has_stack(state, room_for_c)) return body();
    bool has_started = false;
    const auto start = [&] {
        has_started = true;
        body();
    };
    const Outcome outcome = protect(state, [&] { with_stack(state, room_for_c, start); });
    if (!has_started) return body();
    if (outcome.failed()) unwind(state, outcome);
}

}  // namespace luapp::rt
