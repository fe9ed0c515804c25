// Objects with a `__gc` handler: which are due, and running them.
#include <algorithm>

#include "core/control/activation.hpp"
#include "core/control/call.hpp"
#include "core/control/thread.hpp"
#include "core/memory/collector.hpp"
#include "core/memory/marker.hpp"
#include "core/tables/metatable.hpp"

namespace luapp::rt {
namespace {

Value value_of(const Object* object) {
    return tagged(object, object->kind == Kind::table ? Tag::table : Tag::userdata);
}

/// Where handlers are found late, every userdata with a metatable is listed, and most never get one.
bool is_listed_in_vain(const State& state, const Object* object) {
    return state.dialect.finalisers_are_found_late() &&
           handler_of(state, value_of(object), Event::gc).is_nil();
}

Outcome finalise(State& state, Object* object) {
    object->flags &= ~Object::has_finaliser;
    const Value value = value_of(object);
    const Value handler = handler_of(state, value, Event::gc);
    if (handler.is_nil() || (state.dialect.finaliser_errors_propagate() && !handler.is_function())) return {};

    Hook& hook = state.thread->hook;
    const bool was_in_hook = hook.is_running;
    hook.is_running = true;
    const Outcome outcome = protect(state, [&] {
        Frame label{state.frame, nullptr, &finaliser_site, nullptr, 0};
        state.frame = &label;
        call_with(state, handler, value);
        state.frame = label.caller.frame();
    });
    hook.is_running = was_in_hook;
    return outcome;
}

void report(State& state, Outcome failure) {
    const char* text = failure.error.is_string() ? failure.error.string()->data() : nullptr;
    if (!state.dialect.finaliser_errors_propagate()) {
        with_roots(state, {&failure.error, 1}, [&] {
            warn(state, "error in __gc (", true);
            warn(state, text != nullptr ? text : "error object is not a string", true);
            warn(state, ")", false);
        });
    } else if (!state.collector.is_closing) {
        state.collector.is_finalising = false;
        if (!state.dialect.words_as_lua51()) {
            failure.error = rt::value_of(
                format_string(state, "error in __gc metamethod (%s)", text != nullptr ? text : "no message"));
        }
        unwind(state, failure);
    }
}

}  // namespace

void register_finaliser(State& state, Object* object) {
    Collector& collector = state.collector;
    if ((object->flags & Object::has_finaliser) != 0 || collector.is_closing) return;
    // A collection must find room in the queue.
    const std::size_t total = collector.to_finalise.size() + collector.finalisable.items.size() + 1;
    if (!collector.to_finalise.reserve(total) || !collector.finalisable.items.push(object)) {
        raise_out_of_memory(state);
    }
    object->flags |= Object::has_finaliser;
    collector.has_observers = true;
    if (object->kind == Kind::userdata && !is_listed_in_vain(state, object)) charge_resource(state);
}

void queue_dead_finalisables(const Marker& marker, Generation generation) {
    Collector& collector = marker.state().collector;
    Vector<Object*>& queue = collector.to_finalise;
    queue.truncate(static_cast<std::size_t>(
        std::shift_left(queue.begin(), queue.end(), static_cast<std::ptrdiff_t>(collector.next_to_finalise)) -
        queue.begin()));
    collector.next_to_finalise = 0;

    const std::size_t first_new = queue.size();
    collector.finalisable.sift(generation, [&](Object* object) {
        if (marker.is_marked(object)) {
            collector.old_resources +=
                generation == Generation::young && object->kind == Kind::userdata ? 1 : 0;
            return true;
        }
        if (is_listed_in_vain(marker.state(), object)) {
            object->flags &= ~Object::has_finaliser;
        } else {
            queue.push_reserved(object);
        }
        return false;
    });
    std::reverse(queue.begin() + first_new, queue.end());
}

void run_finalisers(State& state) {
    Collector& collector = state.collector;
    if (collector.is_finalising) return;
    collector.is_finalising = true;
    // Those that come due meanwhile wait for the next turn, or a finaliser that renews itself might never let
    // go.
    for (std::size_t left = collector.to_finalise.size() - collector.next_to_finalise; left > 0; --left) {
        const Outcome outcome = finalise(state, collector.to_finalise[collector.next_to_finalise++]);
        if (outcome.failed()) report(state, outcome);
    }
    collector.is_finalising = false;
}

void finalise_everything(State& state) {
    Collector& collector = state.collector;
    collector.is_closing = true;
    collector.is_finalising = false;
    Vector<Object*>& waiting = collector.finalisable.items;
    while (!waiting.empty()) collector.to_finalise.push_reserved(waiting.pop());
    collector.finalisable.old_count = 0;
    run_finalisers(state);
}

}  // namespace luapp::rt
