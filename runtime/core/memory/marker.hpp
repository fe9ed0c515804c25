// Finding what is reachable. A young collection stops at old objects, as those are marked already.
#pragma once

#include <span>

#include "core/state.hpp"

namespace luapp::rt {

class Marker {
public:
    explicit Marker(State& state)
        : state_(state), epoch_(state.collector.epoch), top_(state.heap.mark_stack.data()) {}

    void mark(Value value) {
        if (value.is_object()) mark(value.object());
    }
    void mark(std::span<const Value> values);
    void mark(Object* object) {
        if (!is_marked(object)) shade(object);
    }
    void mark_unless_null(Object* object) {
        if (object != nullptr) mark(object);
    }

    bool is_marked(const Object* object) const { return object->mark == epoch_; }
    /// Whether a weak table must let go of `value`. Marks what counts as a plain value there, such as a
    /// string.
    bool is_dead(Value value);

    /// For the key of an entry whose value is nil. The entry keeps it while anything else does, so that a
    /// traversal may go on from it, or set it again.
    void note_cleared_key(HashPart& hash, Value key);

    /// Marks what `object` refers to, whether or not it was marked before.
    void trace(Object* object);
    /// Traces the marked objects that are waiting, and all that they lead to. Returns whether there were any.
    bool drain();

    State& state() const { return state_; }
    /// How many values have been looked at.
    std::size_t work() const { return work_; }
    void count_work(std::size_t values) { work_ += values; }

private:
    void shade(Object* object);
    void trace_table(Table* table);
    void trace_entries(HashPart& hash);
    void trace_thread(Thread* thread);
    void trace_frame(Frame& frame);

    State& state_;
    std::uint8_t epoch_;
    Object** top_;
    std::size_t work_ = 0;
};

}  // namespace luapp::rt
