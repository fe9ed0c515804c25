// The collector: precise, non-moving, generational and incremental.
//
// A young collection runs at once. Old objects are collected by a cycle, which advances by a slice after each
// young collection, when nothing is young or remembered. That collection also keeps the cycle right: it sees
// every root and every store, and hands the cycle the old objects that it has not reached yet. A small heap,
// or a request of the program, gets a full collection: a whole cycle at once.
//
// It runs only at safepoints, so runtime code may hold references in C++ variables while it allocates.
// Anything that can run Lua code is a safepoint: across one, a reference must be an argument of the running
// native or be held by `with_roots`.
#pragma once

#include "core/memory/ephemerons.hpp"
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

/// One that the end of a cycle comes back to: it has been weak, or else has cleared keys.
struct ListedTable {
    Table* table;
    bool is_weak;
};

/// A large table is not traced again for a few stores: what was stored is a root instead.
struct RememberedStore {
    Object* table;
    Object* stored;
};

/// How many stores into a table have been remembered one by one since the last collection.
struct StoreCount {
    const Object* table;
    std::uint32_t count;
    std::uint16_t since;
};

/// The mark of an object that refers to nothing and is never collected, so that no cycle spends time on it.
inline constexpr std::uint8_t all_epochs = 0b111;

enum class Phase : std::uint8_t { idle, marking, sweeping_strings, sweeping };

struct Collector {
    /// The bit of `Object::mark` for what is marked; each cycle moves it on.
    std::uint8_t epoch = 1;
    Phase phase = Phase::idle;
    std::uint16_t collection_count = 0;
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
    /// A cycle is to be over when the old objects reach this percentage of what the last one left.
    unsigned pause = 200;
    std::size_t live_bytes = 0;
    /// The same without what only waited for finalisers, which must not earn the heap more room.
    std::size_t lasting_bytes = 0;
    std::size_t allocated_since_full = 0;
    /// The part of the young bytes that only stands for allocations: see `tick`.
    std::size_t imagined_bytes = 0;
    /// The bytes of stacks and of remembered objects that the last young collection had to read.
    std::size_t root_work = 0;

    /// Userdata with finalisers: made since the last collection, and grown old since the last cycle began.
    std::size_t young_resources = 0;
    std::size_t old_resources = 0;
    /// They are why the current cycle began.
    bool is_hurried = false;
    /// What the current cycle has marked, without and with what came back for finalisers.
    std::size_t reachable_work = 0;
    std::size_t cycle_work = 0;
    std::size_t reached_strings = 0;
    std::size_t permanent_strings = 0;
    /// A large table that the cycle has begun to trace, and how many of its elements and entries are done.
    Table* partly_traced = nullptr;
    std::size_t traced_part = 0;
    Vector<ListedTable> listed;

    Vector<Object*> remembered;
    Vector<RememberedStore> remembered_stores;
    /// By the table's address. One that loses its place starts again.
    std::array<StoreCount, 128> store_counts{};
    /// Never collected, and not marked with `all_epochs`.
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
    Vector<Table*> with_cleared_keys;
    Ephemerons ephemerons;
    Vector<RootSource> root_sources;
    /// For `verify_heap`.
    Vector<Object*> verified;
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
/// A young collection, and at least that much of a cycle, which it starts if need be. Returns whether that
/// ended.
bool collect_step(State& state, std::size_t bytes);
/// Whether the heap is so small that a cycle is not worth cutting into slices.
bool is_collected_at_once(const State& state);
/// The collection that `safepoint` would make.
void collect_as_due(State& state);
void run_finalisers(State& state);
/// For closing a state: runs every finaliser, dead object or not.
void finalise_everything(State& state);

void pin(State& state, Object* object);
void register_finaliser(State& state, Object* object);
/// Must go with moving values within a table, as the cycle may have traced only a part of it.
void note_rearranged(State& state, Table* table);
/// For a userdata with a finaliser, which may hold a descriptor or the like until it is collected.
void charge_resource(State& state);
/// For the collector: queues the finalisers of unmarked objects.
void queue_dead_finalisables(const Marker& marker, Generation generation);
void register_release(State& state, Object* object);
/// Releases every thread and userdata, and the collector's own lists.
void release_collector(State& state);

}  // namespace luapp::rt
