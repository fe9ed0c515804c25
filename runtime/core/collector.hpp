// The collector: precise, non-moving and generational.
//
// It runs only at safepoints, so runtime code may hold references in C++ variables while it allocates. Anything
// that can run Lua code is a safepoint: across one, a reference must be an argument of the running native or be
// held by `with_roots`.
#pragma once

#include "core/heap.hpp"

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

    std::size_t first_of(Generation generation) const { return generation == Generation::young ? old_count : 0; }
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
    /// A full collection is due when the old objects reach this percentage of what the last one left.
    unsigned pause = 200;
    std::size_t live_bytes = 0;
    std::size_t allocated_since_full = 0;

    Vector<Object*> remembered;
    Vector<Object*> gray;
    /// Never collected.
    AgedList<Object*> pinned;
    /// In the order in which they got their finalisers.
    AgedList<Object*> finalisable;
    /// Dead, and waiting for their finalisers from `next_to_finalise` on.
    Vector<Object*> to_finalise;
    std::size_t next_to_finalise = 0;
    /// Threads and userdata that hold something outside the heap.
    AgedList<Object*> releasable;
    Vector<RootSource> root_sources;
};

void request_collection(State& state);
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
void register_release(State& state, Object* object);
/// Releases every thread and userdata, and the collector's own lists.
void release_collector(State& state);

}  // namespace luapp::rt
