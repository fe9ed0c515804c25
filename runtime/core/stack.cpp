// Where stack segments come from, and going on in a new one.
#include "core/stack.hpp"

#include <algorithm>
#include <bit>

#include "core/error.hpp"
#include "core/system_memory.hpp"
#include "core/thread.hpp"

namespace luapp::rt {
namespace {

constexpr std::size_t kilobyte = 1024;
constexpr std::size_t megabyte = 1024 * kilobyte;

constexpr std::size_t first_segment_size = 2 * stack_reserve;
constexpr std::size_t segments_per_slab = 32;
constexpr std::size_t slab_size = segments_per_slab * first_segment_size;

constexpr std::size_t min_continuation_size = 256 * kilobyte * frame_inflation;
/// Where a host's call starts: large enough that few programs ever call across its end.
constexpr std::size_t entry_segment_size = 4 * megabyte;
#ifdef LUAPP_THREAD_SANITIZER
/// The sanitizer follows only so many calls in one fiber.
constexpr std::size_t max_continuation_size = 4 * megabyte;
#else
constexpr std::size_t max_continuation_size = 32 * megabyte;
#endif
constexpr std::size_t max_cached_bytes = 2 * max_continuation_size;

constexpr std::size_t max_stack_size = 160 * megabyte * frame_inflation;
/// What a message handler may add to that.
constexpr std::size_t overflow_allowance = 2 * megabyte * frame_inflation;

Segment* segment_in(char* memory, std::size_t size) {
    auto* segment = reinterpret_cast<Segment*>(memory + size) - 1;
    *segment = {memory, nullptr, size, nullptr};
    return segment;
}

void unmap_chain(StackCache& cache, Segment*& link) {
    while (Segment* segment = link) {
        link = segment->previous;
        cache.continuation_bytes -= segment->size();
        unmap_memory(segment->bottom, segment->size());
    }
}

Segment* take_continuation(State& state, std::size_t size) {
    StackCache& cache = state.stacks;
    for (Segment** link = &cache.continuations; *link != nullptr; link = &(*link)->previous) {
        Segment* segment = *link;
        if (segment->size() != size) continue;
        *link = segment->previous;
        cache.continuation_bytes -= size;
        return segment;
    }
    char* memory = map_memory(size);
    if (memory == nullptr) raise_out_of_memory(state);
    return segment_in(memory, size);
}

void cache_continuation(StackCache& cache, Segment* segment) {
    if (cache.continuation_bytes + segment->size() > max_cached_bytes) trim_stack_cache(cache);
    segment->previous = cache.continuations;
    cache.continuations = segment;
    cache.continuation_bytes += segment->size();
}

void release_segment(StackCache& cache, Segment* segment) {
    discard_fiber(*segment);
    if (segment->size() != first_segment_size) return cache_continuation(cache, segment);
    segment->previous = cache.first_segments;
    cache.first_segments = segment;
    --cache.first_segments_in_use;
}

/// Raises if the thread may not have another segment.
std::size_t next_segment_size(State& state, std::size_t bytes) {
    Thread& thread = *state.thread;
    const std::size_t least = std::bit_ceil(std::max(bytes + 2 * stack_reserve, min_continuation_size));
    if (thread.segment == nullptr) return std::max(least, entry_segment_size);

    const std::size_t total = thread.segment->total_size;
    const std::size_t doubled = std::bit_ceil(std::min(2 * thread.segment->size(), max_continuation_size));
    if (total + least <= max_stack_size)
        return std::max(least, std::min(doubled, std::bit_floor(max_stack_size - total)));
    if (!thread.nesting.has_overflowed) {
        thread.nesting.has_overflowed = true;
        raise_here(state, "stack overflow");
    }
    if (total + least > max_stack_size + overflow_allowance) raise_handler_error(state);
    return least;
}

struct Continuation {
    State& state;
    FunctionRef<void()> body;
    Outcome outcome{};
    Fiber caller{};
    Fiber fiber{};
};

void run_continuation(void* data) {
    auto& continuation = *static_cast<Continuation*>(data);
    fiber_started(continuation.fiber);
    // An error that nothing catches leaves the thread's segments in place, for a traceback.
    if (continuation.state.thread->innermost_catch != nullptr) {
        continuation.outcome = intercept(continuation.state, continuation.body);
    } else {
        continuation.body();
    }
    switch_fiber(continuation.fiber, continuation.caller);
}

}  // namespace

void with_new_segment(State& state, std::size_t bytes, FunctionRef<void()> body) {
    Thread& thread = *state.thread;
    Segment* const previous = thread.segment;
    Segment* const segment = take_continuation(state, next_segment_size(state, bytes));
    segment->previous = previous;
    segment->total_size = segment->size() + (previous != nullptr ? previous->total_size : 0);

    Continuation continuation{state, body};
    prepare_fiber(continuation.fiber, *segment, run_continuation, &continuation);
    thread.segment = segment;
    update_stack_limit(state);
    switch_fiber(continuation.caller, continuation.fiber);
    thread.segment = previous;
    update_stack_limit(state);

    release_segment(state.stacks, segment);
    if (continuation.outcome.failed()) unwind(state, continuation.outcome);
}

void with_stack(State& state, std::size_t bytes, FunctionRef<void()> body) {
    has_stack(state, bytes) ? body() : with_new_segment(state, bytes, body);
}

bool has_stack(const State& state, std::size_t bytes) { return is_within(state.thread->segment, bytes); }

void update_stack_limit(State& state) { state.stack_limit = limit_for(state, state.thread->segment); }

Segment* new_first_segment(State& state) {
    StackCache& cache = state.stacks;
    Segment* segment = cache.first_segments;
    if (segment != nullptr) {
        cache.first_segments = segment->previous;
        segment->previous = nullptr;
    } else {
        if (cache.unused_in_slab == 0) {
            char* slab = cache.slabs.reserve(cache.slabs.size() + 1) ? map_memory(slab_size) : nullptr;
            if (slab == nullptr) return nullptr;
            // Where huge pages are the default, they would make every stack resident in full.
            madvise(slab, slab_size, MADV_NOHUGEPAGE);
            cache.slabs.push_reserved(slab);
            cache.unused_in_slab = segments_per_slab;
        }
        segment =
            segment_in(cache.slabs.back() + --cache.unused_in_slab * first_segment_size, first_segment_size);
    }
    ++cache.first_segments_in_use;
    charge_external(state, resident_stack_size);
    return segment;
}

void release_segments(State& state, Segment* last) {
    while (Segment* segment = last) {
        last = segment->previous;
        release_segment(state.stacks, segment);
    }
}

void trim_stack_cache(StackCache& cache) { unmap_chain(cache, cache.continuations); }

void release_stack_cache(StackCache& cache) {
    trim_stack_cache(cache);
    for (char* slab : cache.slabs) unmap_memory(slab, slab_size);
    cache.slabs.release();
}

}  // namespace luapp::rt
