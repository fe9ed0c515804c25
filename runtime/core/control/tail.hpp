// The values that follow the fixed ones of a list.
#pragma once

#include "core/control/call.hpp"

namespace luapp::rt {

/// `after` is the register that follows the fixed values.
inline std::span<const Value> tail_values(Frame& frame, const Value* after, Tail tail) {
    if (tail == Tail::results) return values_of(state_of(frame), Results::unparked(load(*after)));
    if (tail == Tail::varargs) return {frame.varargs, frame.vararg_count};
    return {};
}

}  // namespace luapp::rt
