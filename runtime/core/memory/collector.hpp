// The collector: precise, non-moving and generational.
//
// It runs only at safepoints, so runtime code may hold references in C++ variables while it allocates.
// Anything that can run Lua code is a safepoint: across one, a reference must be an argument of the running
// native or be held by `with_roots`.
#pragma once

#include "core/memory/heap.hpp"

namespace luapp::rt {

class Marker;

/// Lets an optional part of the runtime keep values alive: see `marker.hpp`.
struct RootSource {
    void (*mark)(Marker& marker, void* data);
    void* data;
};

/// A list whose old items come first, so that a young collection can skip them.
template <typename Item>
struct AgedList {
    Vector<Item> items;
    std::size_t old_count = 0;

    std::size_t first_of(Generation generation) const {
        return generation == Generation::young ? old_count : 0;
    }

    /// Drops the items of that generation which do not survive; the rest are old from now on.
    template <typename Survives>
    void sift(Generation generation, Survives survives) {
        old_count = first_of(generation);
        for (const Item item : items.from(old_count)) {
            if (survives(item)) items[old_count++] = item;
        }
        items.truncate(old_count);
    }
};

struct WeakTable {
    Table* table;
    bool has_weak_keys;
    bool has_weak_values;
};

struct Collector {
    /// The `Object::mark` of what is marked; each full collection changes it.
    std::uint8_t epoch = 1;
    /// By `collectgarbage("stop")`.
    bool is_stopped = false;
    bool is_finalising = false;
    bool is_closing = false;
    /// An old object could not be remembered, or memory ran out.
    bool needs_full_collection = false;
    /// The last collection queued a finaliser, which a program may take for the end of a whole cycle.
    bool is_observed = false;
    /// The program has had weak tables, or finalisers of its own.
    bool has_observers = false;
    /// A full collection is due when the old objects reach this percentage of what the last one left.
    unsigned pause = 200;
    std::size_t live_bytes = 0;
    /// The same without what only waited for finalisers, which must not earn the heap more room.
    std::size_t lasting_bytes = 0;
    std::size_t allocated_since_full = 0;
    /// The part of the young bytes that only stands for allocations: see `tick`.
    std::size_t imagined_bytes = 0;
    /// The bytes of stacks and of remembered objects that the last young collection had to read.
    std::size_t root_work = 0;

    Vector<Object*> remembered;
    /// Never collected.
    AgedList<Object*> pinned;
    /// In the order in which they got their finalisers.
    AgedList<Object*> finalisable;
    /// Dead, and waiting for their finalisers from `next_to_finalise` on.
    Vector<Object*> to_finalise;
    std::size_t next_to_finalise = 0;
    /// Threads and userdata that hold something outside the heap.
    AgedList<Object*> releasable;
    /// Met by the collection that is under way.
    Vector<WeakTable> weak_tables;
    Vector<HashPart*> with_cleared_keys;
    Vector<RootSource> root_sources;
};

inline constexpr std::int32_t ticks_per_count = 4096;
std::size_t uncounted_tick_bytes(const State& state);
/// Takes the ticks so far for allocations.
void count_ticks(State& state);

void request_collection(State& state);
/// For when memory is short.
void request_full_collection(State& state);
/// A safepoint before `size` bytes are allocated, in case they only fit without the garbage.
void make_room_for(State& state, std::size_t size);
/// Beyond `bytes`, allocation fails.
void set_memory_limit(State& state, std::size_t bytes);
/// Decides how much may be allocated before the next collection.
void schedule_collection(State& state);
/// Collects if that is due, and runs finalisers. `State::frame` must be current.
void safepoint(State& state);
/// Collects now, without running finalisers.
void collect(State& state, Generation generation);
/// The collection that `safepoint` would make.
void collect_as_due(State& state);
void run_finalisers(State& state);
/// For closing a state: runs every finaliser, dead object or not.
void finalise_everything(State& state);

void pin(State& state, Object* object);
void register_finaliser(State& state, Object* object);
/// For what may hold a descriptor or the like until it is collected, and so counts as much memory.
void charge_resource(State& state);
/// For the collector: queues the finalisers of unmarked objects.
void queue_dead_finalisables(Collector& collector, Generation generation);
void register_release(State& state, Object* object);
/// Releases every thread and userdata, and the collector's own lists.
void release_collector(State& state);

}  // namespace luapp::rt
