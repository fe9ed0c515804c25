// Stacks that coroutines take turns on.
//
// A stack of its own costs a coroutine a page of memory, where a few hundred bytes are in use. So beyond some
// number, coroutines share their first segments. One that has to make way is packed: its frames are copied to
// the heap, and linked there as they were, so that the collector and the debug library need not know. They go
// back to the same addresses before it runs again.
#pragma once

#include "core/control/thread.hpp"

namespace luapp::rt {

/// Null when there is no memory.
Segment* take_first_segment(State& state, Thread& thread);
/// Lets go of all its segments.
void give_up_stack(State& state, Thread& thread);

/// For the running thread, before it lets another run. Packing never allocates. False when there is no
/// memory.
[[nodiscard]] bool prepare_to_be_packed(State& state);

/// `from` was the running thread, and `to` is by now.
void switch_to_packed(State& state, Thread& from, Thread& to);

}  // namespace luapp::rt
