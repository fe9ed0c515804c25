#include "core/memory/pacing.hpp"

#include <algorithm>
#include <utility>

#include "core/control/attention.hpp"
#include "platform/system_memory.hpp"

namespace luapp::rt {
namespace {

constexpr std::size_t megabyte = std::size_t{1} << 20;
/// The largest bounds the pause of a young collection, whatever the size of the heap. The least leaves time
/// for a slice.
constexpr std::size_t min_young_budget = megabyte;
constexpr std::size_t max_young_budget = 4 * megabyte;
/// Up to this size, a full collection takes no longer than a slice.
constexpr std::size_t max_size_collected_at_once = 6 * megabyte;
/// A cycle marks this many bytes for each that grows old meanwhile.
constexpr std::size_t marking_speed = 5;
/// Old garbage, whose finalisers may matter, waits for at most this many times the heap's size to be
/// allocated.
constexpr std::size_t max_turnover = 16;
/// When a heap of this size has halved, `malloc` is asked to give memory back.
constexpr std::size_t min_size_for_trimming = 32 * megabyte;
constexpr std::size_t bytes_per_tick = 64;
/// Together, well under the 1,024 descriptors that a process usually has.
constexpr std::size_t max_young_resources = 192;
constexpr std::size_t max_old_resources = 256;

std::size_t old_size(const State& state) { return state.heap.old_bytes + coroutine_stack_bytes(state); }

/// Allocation cannot collect, so the collector has to hurry as the heap nears this size.
std::size_t ceiling_of(const Heap& heap) {
    return std::min(heap.limit, std::min(heap.address_limit, heap.supplier.refused_at) / 3 * 2);
}

std::size_t half_the_way(std::size_t from, std::size_t to) { return to > from ? (to - from) / 2 : 0; }

/// A program that keeps many of them alive holds no descriptors in them.
bool has_many_old_resources(const Collector& collector) {
    const std::size_t all = collector.finalisable.items.size();
    const std::size_t lasting = all - std::min(all, collector.old_resources);
    return collector.old_resources >= max_old_resources &&
           (lasting < 2 * max_old_resources || collector.old_resources >= lasting);
}

bool is_cycle_due(const State& state, std::size_t growth) {
    const Collector& collector = state.collector;
    const std::size_t lasting = collector.lasting_bytes;
    const std::size_t allowed_growth =
        std::max(lasting / 100 * (std::max(collector.pause, 100U) - 100), min_young_budget / 2);
    const std::size_t allowed_turnover =
        collector.is_observed ? lasting : max_turnover * std::max(collector.live_bytes, min_young_budget);
    // What grows old during a cycle counts too.
    const std::size_t head_start = is_collected_at_once(state) ? 0 : allowed_growth / marking_speed;
    return is_stressed || growth + head_start >= allowed_growth ||
           collector.allocated_since_full >= allowed_turnover || has_many_old_resources(collector);
}

}  // namespace

bool is_collected_at_once(const State& state) {
    return !is_stressed && old_size(state) <= max_size_collected_at_once;
}

Due what_is_due(const State& state) {
    const Collector& collector = state.collector;
    const std::size_t live = collector.live_bytes;
    const std::size_t growth = old_size(state) - std::min(old_size(state), live);
    if (collector.needs_full_collection || growth >= half_the_way(live, ceiling_of(state.heap)))
        return Due::full;
    if (collector.phase != Phase::idle || !is_cycle_due(state, growth)) return Due::young;
    return is_collected_at_once(state) ? Due::full : Due::new_cycle;
}

std::size_t slice_after(const State& state, std::size_t allocated, std::size_t promoted) {
    if constexpr (is_stressed) return allocated + old_size(state) / 64;
    const std::size_t usual = allocated + marking_speed * promoted;
    // Descriptors run out long before memory does.
    const std::size_t resources = std::min(state.collector.young_resources, max_young_resources);
    return state.collector.is_hurried ? usual + old_size(state) / max_young_resources * resources : usual;
}

void schedule_collection(State& state) {
    const std::size_t old = old_size(state);
    const std::size_t root_work = state.collector.root_work;
    if constexpr (is_stressed) {
        // Only deep stacks and huge tables get a respite, as they would take quadratic time.
        state.heap.young_budget = root_work > min_young_budget / 16 ? root_work / 16 : 0;
    } else {
        const std::size_t usual = state.collector.phase == Phase::idle
                                      ? std::clamp(old / 4, min_young_budget, max_young_budget)
                                      : min_young_budget;
        std::size_t room = half_the_way(old, ceiling_of(state.heap));
        // A host's allocator may refuse at any size, and does not say which.
        if (state.heap.supplier.is_hosts()) room = std::min(room, std::max(old / 2, min_young_budget / 8));
        state.heap.young_budget = std::min(std::max(usual, root_work), std::max(room, old / 32));
    }
}

void note_allocation(State& state) {
    Collector& collector = state.collector;
    count_ticks(state);
    // Garbage that was never made is a reason for a cycle only if the program could notice one.
    const std::size_t imagined = std::exchange(collector.imagined_bytes, 0);
    collector.allocated_since_full +=
        state.heap.young_bytes - (collector.has_observers ? 0 : imagined - imagined / 64);
    if (collector.phase == Phase::idle) collector.is_hurried = has_many_old_resources(collector);
}

void note_survivors(State& state) {
    Collector& collector = state.collector;
    const std::size_t live = old_size(state);
    if (collector.live_bytes > std::max(2 * live, min_size_for_trimming)) trim_malloc();
    collector.live_bytes = live;
    const std::size_t percentage = 100 * (collector.reachable_work + 1) / (collector.cycle_work + 1);
    collector.lasting_bytes = live / 100 * percentage;
    collector.allocated_since_full = 0;
    collector.needs_full_collection = false;
}

void request_collection(State& state) {
    state.collection_is_due = true;
    ask_for_attention(state);
}

void request_full_collection(State& state) {
    state.collector.needs_full_collection = true;
    request_collection(state);
}

std::size_t uncounted_tick_bytes(const State& state) {
    return static_cast<std::size_t>(ticks_per_count - state.ticks_left) * bytes_per_tick;
}

void count_ticks(State& state) {
    const std::size_t bytes = uncounted_tick_bytes(state);
    state.ticks_left = ticks_per_count;
    state.collector.imagined_bytes += bytes;
    charge_external(state, bytes);
}

void charge_resource(State& state) {
    // A deep stack makes each collection dear.
    const std::size_t allowed = std::max(max_young_resources, state.collector.root_work / 1024);
    if (++state.collector.young_resources >= allowed && !state.collector.is_stopped)
        request_collection(state);
}

void make_room_for(State& state, std::size_t size) {
    const std::size_t ceiling = ceiling_of(state.heap);
    if (size < headroom_of(ceiling) / 2) return;
    if (size < ceiling && old_size(state) + state.heap.young_bytes < ceiling - size) return;
    request_full_collection(state);
    safepoint(state);
}

void set_memory_limit(State& state, std::size_t bytes) {
    state.heap.limit = bytes;
    schedule_collection(state);
}

}  // namespace luapp::rt
