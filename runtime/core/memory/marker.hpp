// Finding what is reachable.
#pragma once

#include <span>

#include "core/state.hpp"

namespace luapp::rt {

class Marker {
public:
    enum class Job : std::uint8_t {
        /// Stops at old objects, and leaves those that the cycle has not reached to that.
        young,
        /// A slice of the cycle, which leaves weak tables for its end.
        slice,
        /// The end of a cycle, or all of it.
        finish,
        /// Changes nothing: see `verify_heap`.
        verify,
    };

    Marker(State& state, Job job);
    ~Marker();
    Marker(const Marker&) = delete;
    Marker& operator=(const Marker&) = delete;

    void mark(Value value) {
        if (value.is_object()) mark(value.object());
    }
    void mark(std::span<const Value> values);
    void mark(Object* object) {
        if (!is_reached(object)) shade(object);
    }
    void mark_unless_null(Object* object) {
        if (object != nullptr) mark(object);
    }
    /// Whether it survives this collection, as far as is known yet.
    bool is_marked(const Object* object) const {
        return job_ == Job::young ? object->mark != 0 : is_reached(object);
    }
    /// Whether a weak table must let go of `value`. Marks what counts as a plain value there, such as a
    /// string.
    bool is_dead(Value value);

    /// For the key of an entry whose value is nil. The entry keeps it while anything else does, so that a
    /// traversal may go on from it, or set it again.
    void note_cleared_key(Table* table, Value key);
    /// Has the end of the cycle look at the table. False when there is no memory.
    bool list(ListedTable listed);

    /// Marks what `object` refers to, whether or not it was marked before.
    void trace(Object* object);
    /// Traces the marked objects that are waiting, and all that they lead to. Returns whether there were any.
    bool drain();
    /// The same until it has done that much work. Returns whether none is left.
    bool drain(std::size_t most_work);

    State& state() const { return state_; }
    Job job() const { return job_; }
    /// Whether what it marks counts as reached by a cycle.
    bool is_in_cycle() const { return is_in_cycle_; }
    /// About the bytes that it has looked at, in units of a value.
    std::size_t work() const { return work_; }
    void count_work(std::size_t values) { work_ += values; }

private:
    bool is_reached(const Object* object) const { return (object->mark & epoch_) != 0; }
    void shade(Object* object);
    void shade_rare(Object* object);
    void mark_cell(const void* cell) const;
    void mark_block(void* block, std::size_t size) const;
    void trace_table(Table* table);
    void trace_entries(Table* table, std::span<const HashPart::Entry> entries);
    void trace_next_part();
    void trace_thread(Thread* thread);
    void trace_frame(Frame& frame);

    State& state_;
    Job job_;
    bool is_in_cycle_;
    std::uint8_t epoch_;
    /// The work list runs from `bottom_` to `top_`, in steps of 1 or -1.
    std::ptrdiff_t step_;
    Object** bottom_;
    Object** top_;
    std::size_t work_ = 0;
};

/// The state's own values, and the stacks that are running.
void mark_state(Marker& marker);

/// Aborts unless all that is reachable is old and, if `is_marking_over`, has been reached by the cycle. So it
/// finds a store that went without its barrier. Only for the stress mode.
void verify_heap(State& state, bool is_marking_over);

}  // namespace luapp::rt
