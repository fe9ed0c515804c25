// One collection from start to finish, and when the next is due.
#include "core/memory/collector.hpp"

#include <algorithm>
#include <utility>

#include "core/control/attention.hpp"
#include "core/control/error.hpp"
#include "core/control/thread.hpp"
#include "core/memory/marker.hpp"
#include "core/memory/weak.hpp"
#include "core/userdata.hpp"
#include "platform/system_memory.hpp"

namespace luapp::rt {
namespace {

constexpr std::size_t min_young_budget = std::size_t{1} << 20;
/// Old garbage, whose finalisers may matter, waits for at most this many times the heap's size to be
/// allocated.
constexpr std::size_t max_turnover = 16;
/// When a heap of this size has halved, `malloc` is asked to give memory back.
constexpr std::size_t min_size_for_trimming = std::size_t{32} << 20;

constexpr std::size_t bytes_per_tick = 64;

// Scheduling.

std::size_t old_size(const State& state) { return state.heap.old_bytes + coroutine_stack_bytes(state); }

/// Allocation cannot collect, so the collector has to hurry as the heap nears this size.
std::size_t ceiling_of(const Heap& heap) { return std::min(heap.limit, heap.address_limit / 3 * 2); }

std::size_t half_the_way(std::size_t from, std::size_t to) { return to > from ? (to - from) / 2 : 0; }

Generation due_generation(const State& state) {
    const Collector& collector = state.collector;
    const std::size_t live = collector.live_bytes;
    const std::size_t lasting = collector.lasting_bytes;
    const std::size_t allowed_growth =
        std::min(std::max(lasting / 100 * (std::max(collector.pause, 100U) - 100), min_young_budget / 2),
                 half_the_way(live, ceiling_of(state.heap)));
    const std::size_t usual_turnover =
        collector.is_observed ? lasting : max_turnover * std::max(live, min_young_budget);
    const std::size_t allowed_turnover = is_stressed ? live / 128 : usual_turnover;
    const bool is_full = collector.needs_full_collection || old_size(state) >= live + allowed_growth ||
                         collector.allocated_since_full >= allowed_turnover;
    return is_full ? Generation::all : Generation::young;
}

/// After a full collection. `reachable_bytes` of the heap were marked before objects came back for
/// finalisers.
void note_survivors(State& state, std::optional<std::size_t> reachable_bytes) {
    Collector& collector = state.collector;
    const std::size_t live = old_size(state);
    if (collector.live_bytes > std::max(2 * live, min_size_for_trimming)) trim_malloc();
    collector.live_bytes = live;
    // Stacks are taken to be shared out as the heap is.
    const std::size_t percentage = reachable_bytes ? 100 * *reachable_bytes / state.heap.old_bytes : 100;
    collector.lasting_bytes = live / 100 * percentage;
}

// Marking.

void mark_state(Marker& marker, State& state) {
    marker.mark(state.globals);
    marker.mark(state.registry);
    marker.mark(state.main_thread);
    marker.mark(state.builtins);
    marker.mark_unless_null(state.lookup_caches.shared_metatables);
    for (Table* metatable : state.type_metatables) marker.mark_unless_null(metatable);
    for (const RootSource& source : state.collector.root_sources) source.mark(marker, source.data);
    // A thread changes its stack without a barrier for as long as it runs.
    for (Thread* thread = state.thread; thread != nullptr; thread = thread->resumer) {
        marker.is_marked(thread) ? marker.trace(thread) : marker.mark(thread);
    }
}

void mark_waiting_for_finalisers(Marker& marker, const Collector& collector) {
    for (Object* object : collector.to_finalise.from(collector.next_to_finalise)) marker.mark(object);
}

void mark_roots(Marker& marker, State& state, Generation generation) {
    Collector& collector = state.collector;
    if (generation == Generation::young) {
        for (Object* object : collector.remembered) marker.trace(object);
    }
    collector.remembered.clear();
    mark_state(marker, state);
    if (generation == Generation::young) collector.root_work = marker.work() * sizeof(Value);
    for (Object* object : collector.pinned.items.from(collector.pinned.first_of(generation)))
        marker.mark(object);
    collector.pinned.old_count = collector.pinned.items.size();
    mark_waiting_for_finalisers(marker, collector);
}

/// Objects that come back for their finalisers are gone from weak values before, and from weak keys only
/// after. If a full collection brings any back, it returns the bytes that were reachable without them.
std::optional<std::size_t> mark_and_resurrect(Marker& marker, State& state, Generation generation) {
    Collector& collector = state.collector;
    mark_roots(marker, state, generation);
    finish_marking(marker);
    clear_dead_values(marker, 0);
    const std::size_t cleared = collector.weak_tables.size();
    queue_dead_finalisables(collector, generation);
    collector.is_observed = !collector.to_finalise.empty();
    std::optional<std::size_t> reachable_bytes;
    if (collector.is_observed) {
        if (generation == Generation::all) reachable_bytes = count_marked_bytes(state.heap);
        mark_waiting_for_finalisers(marker, collector);
        finish_marking(marker);
    }
    clear_dead_keys(marker);
    clear_dead_values(marker, cleared);
    drop_cleared_keys(marker);
    for (const WeakTable& weak : collector.weak_tables)
        collector.has_observers |= weak.table != state.lookup_caches.shared_metatables;
    collector.weak_tables.clear();
    return reachable_bytes;
}

// Freeing.

void release(State& state, Object* object) {
    if (object->kind == Kind::thread) return release_thread(state, static_cast<Thread*>(object));
    auto* userdata = static_cast<Userdata*>(object);
    userdata->release(userdata->bytes());
}

void release_dead(State& state, Generation generation) {
    AgedList<Object*>& list = state.collector.releasable;
    list.sift(generation, [&](Object* object) {
        if (object->mark == state.collector.epoch) return true;
        release(state, object);
        return false;
    });
}

}  // namespace

void request_collection(State& state) {
    state.collection_is_due = true;
    demand_attention(state);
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

void request_full_collection(State& state) {
    state.collector.needs_full_collection = true;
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

void schedule_collection(State& state) {
    const std::size_t old = old_size(state);
    const std::size_t root_work = state.collector.root_work;
    if constexpr (is_stressed) {
        // Only deep stacks and huge tables get a respite, as they would take quadratic time.
        state.heap.young_budget = root_work > min_young_budget / 16 ? root_work / 16 : 0;
    } else {
        const std::size_t wanted = std::max({min_young_budget, old / 4, root_work});
        const std::size_t room = half_the_way(old, ceiling_of(state.heap));
        state.heap.young_budget = std::min(wanted, std::max(room, old / 32));
    }
}

void collect(State& state, Generation generation) {
    Collector& collector = state.collector;
    if (collector.needs_full_collection) generation = Generation::all;
    count_ticks(state);
    // Garbage that was never made is a reason for a full collection only if the program could notice one.
    const std::size_t imagined = std::exchange(collector.imagined_bytes, 0);
    collector.allocated_since_full +=
        state.heap.young_bytes - (collector.has_observers ? 0 : imagined - imagined / 64);
    if (generation == Generation::all) {
        collector.epoch ^= 3;
        clear_marks(state.heap);
    }
    const LargeBlock* first_old = first_old_block(state.heap);

    Marker marker{state};
    const auto reachable_bytes = mark_and_resurrect(marker, state, generation);
    forget_lookups(state);
    release_dead(state, generation);
    forget_dead_strings(state, generation);
    reclaim(state, generation, first_old);

    if (generation == Generation::all) {
        trim_stack_cache(state.stacks);
        restore_headroom(state);
        note_survivors(state, reachable_bytes);
        collector.allocated_since_full = 0;
        collector.needs_full_collection = false;
    }
    schedule_collection(state);
    state.collection_is_due = false;
    update_stack_limit(state);
}

void collect_as_due(State& state) { collect(state, due_generation(state)); }

void safepoint(State& state) {
    if (!state.collection_is_due) return;
    collect_as_due(state);
    run_finalisers(state);
    // The caller must get on, even if each finaliser leaves another behind.
    if (state.collection_is_due) collect_as_due(state);
}

void remember(Context& context, Object* old) {
    Collector& collector = state_of(context).collector;
    old->needs_barrier = false;
    if (!collector.remembered.push(old)) collector.needs_full_collection = true;
}

void charge_resource(State& state) {
    constexpr std::size_t weight = std::size_t{16} << 10;
    charge_external(state, weight);
}

void pin(State& state, Object* object) {
    if (!state.collector.pinned.items.push(object)) raise_out_of_memory(state);
}

void register_release(State& state, Object* object) {
    if (!state.collector.releasable.items.push(object)) raise_out_of_memory(state);
}

void release_collector(State& state) {
    Collector& collector = state.collector;
    while (!collector.releasable.items.empty()) release(state, collector.releasable.items.pop());
    for (Vector<Object*>* list :
         {&collector.remembered, &collector.pinned.items, &collector.finalisable.items,
          &collector.to_finalise, &collector.releasable.items}) {
        list->release();
    }
    collector.weak_tables.release();
    collector.with_cleared_keys.release();
    collector.root_sources.release();
}

}  // namespace luapp::rt
