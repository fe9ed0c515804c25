// Machine stacks. Lua code never runs on the host's stack: each thread has a chain of segments, and moves to a
// larger one when the limit check at a function's entry fails. There are no guard pages, as each would cost one
// of a process's 65,530 mappings.
#pragma once

#include <luapp/context.hpp>

#include "core/function_ref.hpp"
#include "core/vector.hpp"

namespace luapp::rt {

/// What any runtime function, with the C library under it, may use without asking.
extern const std::size_t stack_reserve;

/// Stands at the top of its memory.
struct alignas(64) Segment {
    char* bottom;
    /// The segment that this one continues, or the next one in a cache.
    Segment* previous;
    /// Of this segment and those before it.
    std::size_t total_size;

    std::size_t size() const { return static_cast<std::size_t>(reinterpret_cast<const char*>(this + 1) - bottom); }
};

struct StackCache {
    /// The first segments of coroutines, which are cut from slabs.
    Segment* first_segments = nullptr;
    Vector<char*> slabs;
    std::size_t unused_in_slab = 0;
    Segment* continuations = nullptr;
    std::size_t continuation_bytes = 0;
};

/// Runs `body` with at least `bytes` of stack beyond the reserve. Raises "stack overflow" past a thread's limit.
/// Errors and yields pass through. Code that recurses or has large frames calls this.
void with_stack(State& state, std::size_t bytes, FunctionRef<void()> body);
bool has_stack(const State& state, std::size_t bytes);

/// Sets `Context::stack_limit` from the running thread's segment.
void update_stack_limit(State& state);

Segment* new_first_segment(State& state);
/// Takes back a chain of segments that nothing runs on.
void release_segments(State& state, Segment* last);
void release_stack_cache(StackCache& cache);

}  // namespace luapp::rt
