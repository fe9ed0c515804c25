// Collections from start to finish.
#include "core/memory/collector.hpp"

#include "core/control/error.hpp"
#include "core/control/thread.hpp"
#include "core/memory/marker.hpp"
#include "core/memory/pacing.hpp"
#include "core/memory/weak.hpp"
#include "core/userdata.hpp"

#include <utility>

namespace luapp::rt {
namespace {

/// Unmapping is slow, and the next cycle can go on with it.
constexpr std::size_t most_unmapped_by_slice = 8;

void mark_waiting_for_finalisers(Marker& marker, const Collector& collector) {
    for (Object* object : collector.to_finalise.from(collector.next_to_finalise)) marker.mark(object);
}

void mark_pinned(Marker& marker, Collector& collector, Generation generation) {
    for (Object* object : collector.pinned.items.from(collector.pinned.first_of(generation)))
        marker.mark(object);
    collector.pinned.old_count = collector.pinned.items.size();
}

void release(State& state, Object* object) {
    if (object->kind == Kind::thread) return release_thread(state, static_cast<Thread*>(object));
    auto* userdata = static_cast<Userdata*>(object);
    userdata->release(userdata->bytes());
}

/// With the roots marked. Objects that come back for their finalisers are gone from weak values before, and
/// from weak keys only after.
void mark_and_let_go(Marker& marker, Generation generation) {
    State& state = marker.state();
    Collector& collector = state.collector;
    mark_waiting_for_finalisers(marker, collector);
    finish_marking(marker, 0);
    clear_dead_values(marker, 0);
    const std::size_t cleared = collector.weak_tables.size();
    if (generation == Generation::all) collector.reachable_work = collector.cycle_work + marker.work();

    queue_dead_finalisables(marker, generation);
    collector.is_observed = !collector.to_finalise.empty();
    mark_waiting_for_finalisers(marker, collector);
    finish_marking(marker, cleared);
    collector.ephemerons.clear();
    clear_dead_keys(marker);
    clear_dead_values(marker, cleared);
    drop_cleared_keys(marker);
    for (const WeakTable& weak : collector.weak_tables)
        collector.has_observers |= weak.table != state.lookup_caches.shared_metatables;
    collector.weak_tables.clear();

    forget_lookups(state);
    forget_dead_samples(state.shapes, marker);
    collector.releasable.sift(generation, [&](Object* object) {
        if (!marker.is_marked(object)) release(state, object);
        return marker.is_marked(object);
    });
    forget_young_strings(state);
}

void collect_young(State& state) {
    Collector& collector = state.collector;
    const LargeBlock* first_old = first_old_block(state.heap);
    {
        Marker marker{state, Marker::Job::young};
        for (const RememberedStore store : collector.remembered_stores) {
            if (store.table->needs_barrier) marker.mark(store.stored);
        }
        for (Object* object : collector.remembered) marker.trace(object);
        collector.remembered_stores.clear();
        collector.remembered.clear();
        mark_state(marker);
        collector.root_work = marker.work() * sizeof(Value);
        mark_pinned(marker, collector, Generation::young);
        mark_and_let_go(marker, Generation::young);
    }
    reclaim_young(state, first_old);
    ++collector.collection_count;
}

// The cycle.

void start_cycle(State& state) {
    Collector& collector = state.collector;
    // Not at the end: the stacks that a cycle frees are mostly wanted again before the next.
    trim_stack_cache(state.stacks);
    collector.epoch = static_cast<std::uint8_t>(collector.epoch * 2 % all_epochs);
    collector.phase = Phase::marking;
    collector.cycle_work = collector.old_resources = 0;
    collector.reached_strings = collector.permanent_strings;
    Marker marker{state, Marker::Job::slice};
    mark_pinned(marker, collector, Generation::all);
}

void finish_cycles_marking(State& state) {
    Collector& collector = state.collector;
    {
        Marker marker{state, Marker::Job::finish};

        mark_state(marker);
        revisit_listed(marker);
        mark_and_let_go(marker, Generation::all);
    }
    if constexpr (is_stressed) verify_heap(state, true);
    start_sweeping(state);
    start_sweeping_strings(state);
    collector.phase = Phase::sweeping_strings;
}

void end_cycle(State& state, std::size_t most_unmapped) {
    state.collector.phase = Phase::idle;
    unmap_spare_chunks(state.heap, state.collector.needs_full_collection, most_unmapped);
    if (state.collector.needs_full_collection || state.heap.headroom.use != Headroom::Use::held)
        trim_stack_cache(state.stacks);
    restore_headroom(state);
    note_survivors(state);
}

/// Nothing is young or remembered. Returns whether the cycle has ended.
bool advance_cycle(State& state, std::size_t bytes) {
    Phase& phase = state.collector.phase;
    if (phase == Phase::marking) {
        Marker marker{state, Marker::Job::slice};
        if (!marker.drain(bytes / sizeof(Value) + 1)) return false;
    }
    if (phase == Phase::marking) finish_cycles_marking(state);
    if (phase == Phase::sweeping_strings && sweep_strings(state, bytes)) phase = Phase::sweeping;
    if (phase != Phase::sweeping || !sweep(state, bytes)) return false;
    end_cycle(state, most_unmapped_by_slice);
    return true;
}

/// What it has marked may be garbage by now. There are three epochs, so that the next is new to every object.
void abandon_cycle(State& state) {
    Collector& collector = state.collector;
    if (collector.phase == Phase::marking) {
        for (const ListedTable listed : collector.listed) listed.table->flags &= ~Object::listed;
        collector.listed.clear();
        collector.partly_traced = nullptr;
        forget_reached(state.heap);
    } else if (collector.phase != Phase::idle) {
        sweep_strings(state, SIZE_MAX);
        sweep(state, SIZE_MAX);
    }
}

void collect_everything(State& state) {
    Collector& collector = state.collector;
    abandon_cycle(state);
    collector.remembered.clear();
    collector.remembered_stores.clear();
    start_cycle(state);
    finish_cycles_marking(state);
    sweep_strings(state, SIZE_MAX);
    sweep(state, SIZE_MAX);
    end_cycle(state, SIZE_MAX);
}

/// Returns whether a cycle has ended.
bool collect_as(State& state, Due due, std::size_t least_slice) {
    Collector& collector = state.collector;
    note_allocation(state);
    bool has_ended = due == Due::full || collector.needs_full_collection;
    if (has_ended) {
        collect_everything(state);
    } else {
        const std::size_t allocated = state.heap.young_bytes;
        const std::size_t old_before = state.heap.old_bytes;
        collect_young(state);
        if (due == Due::new_cycle && collector.phase == Phase::idle) {
            if constexpr (is_stressed) verify_heap(state, false);
            start_cycle(state);
            Marker marker{state, Marker::Job::slice};
            mark_state(marker);
            mark_waiting_for_finalisers(marker, collector);
        } else if (collector.phase != Phase::idle) {
            has_ended = advance_cycle(
                state, least_slice + slice_after(state, allocated, state.heap.old_bytes - old_before));
        }
    }
    collector.young_resources = 0;
    schedule_collection(state);
    state.collection_is_due = false;
    update_stack_limit(state);
    return has_ended;
}

}  // namespace

void collect(State& state, Generation generation) {
    collect_as(state, generation == Generation::all ? Due::full : Due::young, 0);
    if (generation == Generation::all) trim_stack_cache(state.stacks);
}

bool collect_step(State& state, std::size_t bytes) { return collect_as(state, Due::new_cycle, bytes); }

void collect_as_due(State& state) { collect_as(state, what_is_due(state), 0); }

void safepoint(State& state) {
    if (!state.collection_is_due) return;
    collect_as_due(state);
    run_finalisers(state);
    // The caller must get on, even if each finaliser leaves another behind.
    if (state.collection_is_due) collect_as_due(state);
}

void pin(State& state, Object* object) {
    if (object->mark == all_epochs) return;
    const bool is_string = object->kind == Kind::string;
    const auto* function = object->kind == Kind::function ? static_cast<Function*>(object) : nullptr;
    const bool is_leaf =
        is_string || (function != nullptr && function->is_native && function->upvalue_count == 0);
    if (is_leaf && (object->flags & Object::large) == 0 && keep_cell(object)) {
        Collector& collector = state.collector;
        if (is_string && static_cast<String*>(object)->is_short()) {
            ++collector.permanent_strings;
            collector.reached_strings += (object->mark & collector.epoch) == 0 ? 1 : 0;
        }
        object->mark = all_epochs;
        return;
    }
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
    collector.remembered_stores.release();
    collector.listed.release();
    collector.weak_tables.release();
    collector.with_cleared_keys.release();
    collector.root_sources.release();
}

}  // namespace luapp::rt
