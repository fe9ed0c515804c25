// Where stack segments come from, and going on in a new one.
#include "core/control/stack.hpp"

#include <algorithm>
#include <bit>
#include <new>
#include <utility>

#include "core/control/attention.hpp"
#include "core/control/error.hpp"
#include "core/control/thread.hpp"
#include "platform/system_memory.hpp"

namespace luapp::rt {

struct Slab {
    Slab* next;
    char* memory;
    std::size_t uncut;
    std::size_t in_use;
    bool is_spare;
};

namespace {

constexpr std::size_t kilobyte = 1024;
constexpr std::size_t megabyte = 1024 * kilobyte;

/// About what a first segment takes of real memory.
constexpr std::size_t resident_size = 4 * kilobyte;
constexpr std::size_t segments_per_slab = 16;
constexpr std::size_t slab_size = segments_per_slab * first_segment_size;

constexpr std::size_t min_idle_slabs = 4;
/// So that C code which calls Lua code that calls C code seldom needs another.
constexpr std::size_t guarded_segment_size = room_for_c + entry_segment_size;
constexpr std::size_t max_cached_bytes = std::max(2 * max_continuation_size, 8 * megabyte);

constexpr std::size_t max_stack_size = 160 * megabyte * frame_inflation;
/// What a message handler may add to that.
constexpr std::size_t overflow_allowance = 2 * megabyte * frame_inflation;

/// What a call counts for that comes back into a state from another's stack. About 200 fit, as in Lua.
constexpr std::size_t cost_of_coming_back = 768 * kilobyte * frame_inflation;

Segment* segment_in(State& state, char* memory, std::size_t size) {
    auto* segment = new (reinterpret_cast<Segment*>(memory + size) - 1) Segment{};
    segment->bottom = memory;
    segment->signpost = {'l', 'u', 'a', 'p', 'p', '\1', '\2', '\3'};
    segment->state = &state;
    segment->total_size = size;
    segment->number = announce_stack(memory, segment);
    return segment;
}

// First segments.

std::size_t first_segment_cost(const State& state) {
    return state.heap.has_address_limit() ? first_segment_size : resident_size;
}

bool add_slab(State& state) {
    StackCache& cache = state.stacks;
    auto* slab = static_cast<Slab*>(std::malloc(sizeof(Slab)));
    char* memory = slab != nullptr ? with_headroom(state, [] { return map_memory(slab_size); }) : nullptr;
    if (memory == nullptr) {
        std::free(slab);
        return false;
    }
    // Where huge pages are the default, they would make every stack resident in full.
    avoid_huge_pages(memory, slab_size);
    *slab = {cache.slabs, memory, segments_per_slab, 0, false};
    cache.slabs = slab;
    return true;
}

[[gnu::noinline]] Segment* cut_first_segment(State& state) {
    StackCache& cache = state.stacks;
    if ((cache.slabs == nullptr || cache.slabs->uncut == 0) && !add_slab(state)) return nullptr;
    Slab& slab = *cache.slabs;
    // The first level of cache goes by the place within a page.
    constexpr std::size_t stagger = 3 * alignof(Segment);
    --slab.uncut;
    Segment* segment = segment_in(state, slab.memory + slab.uncut * first_segment_size,
                                  first_segment_size - slab.uncut * stagger);
    segment->slab = &slab;
    return segment;
}

/// Unmaps the slabs that no coroutine uses, beyond the first `kept`.
void unmap_idle_slabs(StackCache& cache, std::size_t kept) {
    std::size_t idle = 0;
    for (Slab* slab = cache.slabs; slab != nullptr; slab = slab->next)
        slab->is_spare = slab->in_use == 0 && ++idle > kept;
    if (idle <= kept) return;
    for (Segment** link = &cache.first_segments; *link != nullptr;) {
        if ((*link)->slab->is_spare) {
            withdraw_stack((*link)->number);
            *link = (*link)->previous;
        } else {
            link = &(*link)->previous;
        }
    }
    for (Slab** link = &cache.slabs; *link != nullptr;) {
        Slab* slab = *link;
        if (slab->is_spare) {
            *link = slab->next;
            unmap_memory(slab->memory, slab_size);
            std::free(slab);
        } else {
            link = &slab->next;
        }
    }
}

// Continuations.

void unmap_continuations(StackCache& cache) {
    while (Segment* segment = cache.continuations) {
        cache.continuations = segment->previous;
        withdraw_stack(segment->number);
        unmap_memory(segment->bottom, segment->size());
    }
    cache.continuation_bytes = 0;
}

Segment* take_continuation(State& state, std::size_t size, bool is_guarded) {
    StackCache& cache = state.stacks;
    for (Segment** link = &cache.continuations; *link != nullptr; link = &(*link)->previous) {
        Segment* segment = *link;
        if (segment->size() != size || segment->is_guarded != is_guarded) continue;
        *link = segment->previous;
        cache.continuation_bytes -= size;
        return segment;
    }
    char* memory = with_headroom(state, [&] { return map_memory(size); });
    if (memory == nullptr) raise_out_of_memory(state);
    is_guarded                  ? forbid_first_page(memory)
    : size > entry_segment_size ? prefer_huge_pages(memory, size)
                                : void();
    Segment* segment = segment_in(state, memory, size);
    segment->is_guarded = is_guarded;
    return segment;
}

void cache_continuation(StackCache& cache, Segment* segment) {
    if (cache.continuation_bytes + segment->size() > max_cached_bytes) unmap_continuations(cache);
    segment->previous = cache.continuations;
    cache.continuations = segment;
    cache.continuation_bytes += segment->size();
}

void charge(State& state, Segment& segment) {
    Supplier& supplier = state.heap.supplier;
    if (supplier.is_hosts()) {
        segment.receipt = with_headroom(state, [&] { return supplier.resize(nullptr, 0, segment.size()); });
        if (segment.receipt == nullptr) {
            cache_continuation(state.stacks, &segment);
            raise_out_of_memory(state);
        }
    }
    segment.is_charged = true;
    state.stacks.charged_bytes += segment.size();
}

void release_segment(State& state, Segment* segment) {
    StackCache& cache = state.stacks;
    if (std::exchange(segment->is_charged, false)) {
        cache.charged_bytes -= segment->size();
        state.heap.supplier.release(std::exchange(segment->receipt, nullptr), segment->size());
    }
    if (segment->slab == nullptr) return cache_continuation(cache, segment);
    segment->previous = cache.first_segments;
    cache.first_segments = segment;
    --segment->slab->in_use;
    --cache.first_segments_in_use;
}

/// Raises if the thread may not have another segment.
std::size_t next_segment_size(State& state, std::size_t bytes) {
    Thread& thread = *state.thread;
    const std::size_t least = std::bit_ceil(std::max(bytes + 2 * stack_reserve, min_continuation_size));
    if (thread.segment == nullptr) return std::max(least, entry_segment_size);

    const std::size_t total = thread.segment->total_size;
    const std::size_t doubled = std::bit_ceil(std::min(2 * thread.segment->size(), max_continuation_size));
    const auto in_all_threads = [&] {
        std::size_t sum = 0;
        for (const Thread* one = &thread; one != nullptr; one = one->resumer)
            sum += one->segment != nullptr ? one->segment->total_size : 0;
        return sum;
    };
    if (total + least <= max_stack_size && can_calls_deepen(in_all_threads, least - stack_reserve))
        return std::max(least, std::min(doubled, std::bit_floor(max_stack_size - total)));
    if (!thread.nesting.has_overflowed) {
        thread.nesting.has_overflowed = true;
        raise_here(state, "stack overflow");
    }
    if (total + least > max_stack_size + overflow_allowance || !can_calls_deepen(in_all_threads, 0))
        raise_handler_error(state);
    return least;
}

/// `used` is how much of the segment counts towards the thread's limit.
void run_on(State& state, Segment* segment, std::size_t used, FunctionRef<void()> body) {
    Thread& thread = *state.thread;
    Segment* const previous = thread.segment;
    segment->previous = previous;
    segment->total_size = used + (previous != nullptr ? previous->total_size : 0);
    Fiber caller;  // NOLINT(cppcoreguidelines-pro-type-member-init): leaving fills it in.
    segment->entered_from = &caller;
    thread.segment = segment;
    set_stack_limit(state, thread);
    Outcome outcome;
    // An error that nothing catches leaves the thread's segments in place, for a traceback.
    const auto catching = [&] { outcome = intercept(state, body); };
    run_on_stack(caller, *segment, thread.innermost_catch != nullptr ? catching : body);
    thread.segment = previous;
    set_stack_limit(state, thread);
    if (previous == nullptr && segment->is_guarded && state.stacks.entry == nullptr) {
        state.stacks.entry = segment;
    } else {
        release_segment(state, segment);
    }
    if (outcome.failed()) unwind(state, outcome);
}

/// The thread has called out, and is called back from a stack that is not its own.
bool is_coming_back(const Segment* segment) {
    const std::uintptr_t here = stack_pointer();
    return segment != nullptr && (here >= reinterpret_cast<std::uintptr_t>(segment) ||
                                  here < reinterpret_cast<std::uintptr_t>(segment->bottom));
}

}  // namespace

void with_new_segment(State& state, std::size_t bytes, FunctionRef<void()> body) {
    const bool is_entry = state.thread->segment == nullptr;
    const bool has_host = state.c_api != nullptr || state.host != nullptr;
    if (has_host && bytes <= room_for_c && (is_entry || is_coming_back(state.thread->segment)))
        return with_new_segment_for_c(state, body);
    const std::size_t size = next_segment_size(state, bytes);
    if (!is_entry) check_memory_limit(state, size);
    Segment* const segment = take_continuation(state, size, false);
    if (!is_entry) charge(state, *segment);
    run_on(state, segment, size, body);
}

void with_new_segment_for_c(State& state, FunctionRef<void()> body) {
    const Segment* const current = state.thread->segment;
    if (current != nullptr) next_segment_size(state, 0);
    Segment* segment = current == nullptr ? std::exchange(state.stacks.entry, nullptr) : nullptr;
    if (segment == nullptr) segment = take_continuation(state, guarded_segment_size, true);
    run_on(state, segment, is_coming_back(current) ? cost_of_coming_back : entry_segment_size, body);
}

void with_stack(State& state, std::size_t bytes, FunctionRef<void()> body) {
    has_stack(state, bytes) ? body() : with_new_segment(state, bytes, body);
}

bool has_stack(const State& state, std::size_t bytes) { return is_within(state.thread->segment, bytes); }

std::size_t coroutine_stack_bytes(const State& state) {
    return state.stacks.first_segments_in_use * first_segment_cost(state) + state.stacks.charged_bytes;
}

Segment* new_first_segment(State& state) {
    StackCache& cache = state.stacks;
    Segment* segment = cache.first_segments;
    if (segment != nullptr) {
        cache.first_segments = std::exchange(segment->previous, nullptr);
    } else {
        segment = cut_first_segment(state);
        if (segment == nullptr) return nullptr;
    }
    ++segment->slab->in_use;
    ++cache.first_segments_in_use;
    charge_external(state, first_segment_cost(state));
    return segment;
}

void release_segments(State& state, Segment* last) {
    while (Segment* segment = last) {
        last = segment->previous;
        if (segment->is_shared) continue;
        discard_fiber(*segment);
        release_segment(state, segment);
    }
}

void trim_stack_cache(StackCache& cache) {
    unmap_continuations(cache);
    unmap_idle_slabs(cache, min_idle_slabs + cache.first_segments_in_use / segments_per_slab);
}

void release_stack_cache(State& state) {
    StackCache& cache = state.stacks;
    if (cache.entry != nullptr) cache_continuation(cache, cache.entry);
    for (Segment* segment : cache.shared) {
        if (segment == nullptr) continue;
        segment->is_shared = false;
        release_segment(state, segment);
    }
    unmap_continuations(cache);
    unmap_idle_slabs(cache, 0);
}

}  // namespace luapp::rt
