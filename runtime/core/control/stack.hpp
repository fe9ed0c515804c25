// Machine stacks. Lua code never runs on the host's stack: each thread has a chain of segments, and moves to
// a larger one when the limit check at a function's entry fails. Only the segments for C code have
// guard pages, as each costs one of a process's 65,530 mappings.
#pragma once

#include <luapp/context.hpp>

#include "platform/fiber.hpp"
#include "platform/stack_sizes.hpp"
#include "support/function_ref.hpp"
#include "support/vector.hpp"

#include <array>

namespace luapp::rt {

/// The memory that the first segments of coroutines are cut from.
struct Slab;

/// Stands at the top of its memory.
struct alignas(64) Segment : MachineStack {
    /// A debugger searches upwards from the stack pointer for this, and so finds the state.
    std::array<char, 8> signpost;
    State* state;
    /// The segment that this one continues, or the next one in a cache.
    Segment* previous;
    /// Of this segment and those before it.
    std::size_t total_size;
    /// Null for a continuation.
    Slab* slab;
    /// Of a continuation: where the thread has left the segment before it.
    const Fiber* entered_from;
    /// Of a first segment that threads share: the one whose frames are on it, if any.
    Thread* occupant;
    /// What it has taken, and not touched, from a host's allocator while it is charged.
    void* receipt;
    /// See `announce_stack`.
    unsigned number;
    bool is_shared;
    bool is_guarded;
    /// It counts towards the limit of memory.
    bool is_charged;

    std::size_t size() const {
        return static_cast<std::size_t>(reinterpret_cast<const char*>(this + 1) - bottom);
    }
};

/// Whether the code runs on `segment`, which may be null, with `bytes` to spare beyond the reserve.
LUAPP_INLINE bool is_within(const Segment* segment, std::size_t bytes) {
    const std::uintptr_t here = stack_pointer();
    return here < reinterpret_cast<std::uintptr_t>(segment) &&
           here >= reinterpret_cast<std::uintptr_t>(segment->bottom) + stack_reserve + bytes;
}

/// The `Context::stack_floor` for running on `segment`, which is null on the host's stack.
LUAPP_INLINE std::uintptr_t floor_of(const Segment* segment) {
    if (LUAPP_UNLIKELY(segment == nullptr)) return ~std::uintptr_t{0};
    return reinterpret_cast<std::uintptr_t>(segment->bottom) + stack_reserve;
}

struct StackCache {
    /// The newest comes first, and may have segments left to cut.
    Slab* slabs = nullptr;
    Segment* first_segments = nullptr;
    std::size_t first_segments_in_use = 0;
    /// Kept for the next call from a host.
    Segment* entry = nullptr;
    Segment* continuations = nullptr;
    std::size_t continuation_bytes = 0;
    /// Of the continuations in use that are charged, and of what threads keep their packed frames in.
    std::size_t charged_bytes = 0;
    /// See `shared_stacks.hpp`. The last is for moving frames.
    std::array<Segment*, 5> shared{};
    std::size_t next_shared = 0;
};

/// Runs `body` with at least `bytes` of stack beyond the reserve. Raises "stack overflow" past a thread's
/// limit. Errors and yields pass through. Code that recurses or has large frames calls this.
void with_stack(State& state, std::size_t bytes, FunctionRef<void()> body);
/// `with_stack`, where there is known to be too little.
void with_new_segment(State& state, std::size_t bytes, FunctionRef<void()> body);
/// The same, on a segment with `room_for_c` and a guard page.
void with_new_segment_for_c(State& state, FunctionRef<void()> body);

bool has_stack(const State& state, std::size_t bytes);

/// Sets `Context::stack_limit` from the running thread's segment.
void update_stack_limit(State& state);

/// What the stacks of coroutines take of memory, or of address space if that is limited.
std::size_t coroutine_stack_bytes(const State& state);
/// Null when there is no memory.
Segment* new_first_segment(State& state);
/// Takes back a chain of segments that nothing runs on.
void release_segments(State& state, Segment* last);
/// Gives back to the system what is not likely to be needed soon.
void trim_stack_cache(StackCache& cache);
/// No segment may be in use.
void release_stack_cache(State& state);

}  // namespace luapp::rt
