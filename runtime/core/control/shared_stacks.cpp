#include "core/control/shared_stacks.hpp"

#include <cstdlib>
#include <cstring>
#include <utility>

namespace luapp::rt {
namespace {

/// Beyond this many, touching another page in each turn costs as much as the copying.
constexpr std::size_t most_private_stacks = 512;
constexpr std::size_t most_private_stacks_in_little_space = 32;

/// The lowest address in use on the first segment, which must hold the frames.
char* depth_of(const Thread& thread, void* on_last_segment) {
    const Segment* segment = thread.segment;
    if (segment == thread.shared_segment) return static_cast<char*>(on_last_segment);
    while (segment->previous != thread.shared_segment) segment = segment->previous;
    return static_cast<char*>(segment->entered_from->stack_pointer);
}

char* top_of(const Thread& thread) { return reinterpret_cast<char*>(thread.shared_segment); }

/// Copies the frames, and points the links between them at the copy.
void move_frames(Thread& thread, const char* from, char* to, std::size_t size) {
    std::memcpy(to, from, size);
    const auto moved = [=](std::uintptr_t address) {
        const std::uintptr_t offset = address - reinterpret_cast<std::uintptr_t>(from);
        return offset < size ? reinterpret_cast<std::uintptr_t>(to) + offset : address;
    };
    const auto follow = [&]<typename Type>(Type*& pointer) {
        pointer = __builtin_bit_cast(Type*, moved(reinterpret_cast<std::uintptr_t>(pointer)));
    };
    follow(thread.frame);
    for (Frame* frame = thread.frame; frame != nullptr; frame = frame->caller.frame()) {
        frame->caller.bits = moved(frame->caller.bits);
        const bool is_lua = frame->function != nullptr && frame->site != nullptr;
        if (!is_lua || frame->function->prototype->is_vararg) follow(frame->varargs);
    }
}

void vacate(Segment& segment) {
    Thread* const thread = std::exchange(segment.occupant, nullptr);
    if (thread == nullptr) return;
    char* const bottom = depth_of(*thread, thread->fiber.stack_pointer);
    thread->packed_size = static_cast<std::uint32_t>(top_of(*thread) - bottom);
    if (thread->packed_size > thread->packing_room) std::abort();
    move_frames(*thread, bottom, thread->packed_frames, thread->packed_size);
}

/// Coroutines tend to take turns in the order in which they first ran, which is that of their copies.
void fetch_later_copies(const Thread& thread) {
    constexpr std::size_t distance = 2048;
    constexpr std::size_t cache_line = 64;
    const auto start = reinterpret_cast<std::uintptr_t>(thread.packed_frames) + distance;
    for (std::size_t offset = 0; offset <= thread.packing_room; offset += cache_line)
        __builtin_prefetch(__builtin_bit_cast(const void*, start + offset));
}

void move_in(State& state, Thread& thread) {
    fetch_later_copies(thread);
    vacate(*thread.shared_segment);
    const std::size_t size = std::exchange(thread.packed_size, 0);
    move_frames(thread, thread.packed_frames, top_of(thread) - size, size);
    thread.shared_segment->occupant = &thread;
    state.frame = thread.frame;
}

void move_in_from_aside(void* data) {
    State& state = *static_cast<State*>(data);
    move_in(state, *state.thread);
    Fiber abandoned{};
    switch_fiber(abandoned, state.thread->fiber);
}

Segment* shared_segment(State& state, std::size_t number) {
    Segment*& segment = state.stacks.shared[number];
    if (segment == nullptr) segment = new_first_segment(state);
    if (segment != nullptr) segment->is_shared = true;
    return segment;
}

/// Sharing saves little of a deep coroutine's memory and costs it a long copy in each turn, and a new one
/// tends to be like the last. Now and then one shares anyway, so that a change is noticed.
bool expects_a_deep_thread(StackCache& cache) {
    constexpr std::size_t least_deep_size = 2048;
    constexpr std::size_t trial_interval = 61;
    const Segment* next = cache.shared[cache.next_shared % (cache.shared.size() - 1)];
    if (next == nullptr || next->occupant == nullptr || next->occupant->packing_room < least_deep_size ||
        cache.next_shared % trial_interval == 0)
        return false;
    ++cache.next_shared;
    return true;
}

}  // namespace

Segment* take_first_segment(State& state, Thread& thread) {
    StackCache& cache = state.stacks;
    const bool has_little_space = state.heap.has_address_limit();
    const std::size_t most = has_little_space ? most_private_stacks_in_little_space : most_private_stacks;
    if (cache.first_segments != nullptr || cache.first_segments_in_use < most || !can_move_frames() ||
        (!has_little_space && expects_a_deep_thread(cache)))
        return new_first_segment(state);
    const std::size_t count = cache.shared.size() - 1;
    Segment* segment = shared_segment(state, count) != nullptr
                           ? shared_segment(state, cache.next_shared++ % count)
                           : nullptr;
    if (segment != nullptr && segment == state.thread->shared_segment)
        segment = shared_segment(state, cache.next_shared++ % count);
    if (segment == nullptr) return nullptr;
    vacate(*segment);
    segment->occupant = &thread;
    return thread.shared_segment = segment;
}

void give_up_stack(State& state, Thread& thread) {
    release_fiber(thread.fiber);
    release_segments(state, std::exchange(thread.segment, nullptr));
    Segment* const shared = std::exchange(thread.shared_segment, nullptr);
    if (shared == nullptr) return;
    if (shared->occupant == &thread) shared->occupant = nullptr;
    state.stacks.charged_bytes -= thread.packing_room;
    state.heap.supplier.release(std::exchange(thread.packed_frames, nullptr),
                                std::exchange(thread.packing_room, 0));
    thread.packed_size = 0;
}

bool prepare_to_be_packed(State& state) {
    Thread& thread = *state.thread;
    const auto size = static_cast<std::size_t>(
        top_of(thread) - depth_of(thread, __builtin_bit_cast(void*, stack_pointer() - depth_of_switch)));
    if (LUAPP_LIKELY(size <= thread.packing_room)) return true;
    void* room = with_headroom(
        state, [&] { return state.heap.supplier.resize(thread.packed_frames, thread.packing_room, size); });
    if (room == nullptr) return false;
    thread.packed_frames = static_cast<char*>(room);
    const std::size_t growth = size - std::exchange(thread.packing_room, static_cast<std::uint32_t>(size));
    state.stacks.charged_bytes += growth;
    charge_external(state, growth);
    return true;
}

void switch_to_packed(State& state, Thread& from, Thread& to) {
    if (from.shared_segment != to.shared_segment) {
        move_in(state, to);
        return switch_fiber(from.fiber, to.fiber);
    }
    Fiber aside{};
    prepare_fiber(aside, *state.stacks.shared.back(), move_in_from_aside, &state);
    switch_fiber(from.fiber, aside);
}

}  // namespace luapp::rt
