// Natives, and calls from the runtime.
#pragma once

#include <initializer_list>
#include <span>

#include <luapp/operations.hpp>

#include "core/state.hpp"

namespace luapp::rt {

/// The frame of a running native. Its arguments and its function are roots; it may overwrite the arguments.
struct Call : Frame {
    State& state;
    [[no_unique_address]] FramePadding padding{};

    std::span<Value> arguments() const { return {varargs, vararg_count}; }
    std::size_t count() const { return vararg_count; }
    /// A store into one needs `write_barrier` on `function`.
    Value& upvalue(std::size_t index) const { return function->upvalues()[index]; }
};

Function* new_native(State& state, Native native, std::span<const Value> upvalues = {});

/// Keeps `values`, which must all be valid, alive while `body` runs. They may change meanwhile.
template <typename Body>
auto with_roots(State& state, std::span<Value> values, Body body) {
    Frame holder{state.frame, nullptr, nullptr, values.data(), values.size()};
    state.frame = &holder;
    if constexpr (std::is_void_v<decltype(body())>) {
        body();
        state.frame = holder.caller.frame();
    } else {
        auto result = body();
        state.frame = holder.caller.frame();
        return result;
    }
}

// Results. Those after the first live in `State::results`, which the next call or safepoint invalidates.

/// Makes room for `count` results, keeping those that are there. Fill them all in, then return
/// `filled_results`.
std::span<Value> reserve_results(State& state, std::size_t count);

inline Results filled_results(const State& state, std::size_t count) {
    return count == 0 ? no_results : Results{load(state.results[0]), count};
}

inline Results results_of(State& state, Value first, Value second) {
    store(state.results[1], second);
    return {first, 2};
}

Results results_of(State& state, std::span<const Value> values);

inline Results results_of(State& state, std::initializer_list<Value> values) {
    return results_of(state, std::span{values.begin(), values.size()});
}

inline std::span<Value> values_of(State& state, Results results) {
    store(state.results[0], results.first());
    return {state.results, results.count()};
}

Results prepend(State& state, Value first, Results rest);

/// The most values that a list of arguments or results may have, as in the reference interpreter.
inline constexpr std::size_t max_list_size = 1'000'000;
/// The same where natives have small stacks.
inline constexpr std::size_t small_stack_size = 8000;

LUAPP_INLINE Value* copy_values(std::span<const Value> values, Value* to) {
    for (const Value& value : values) store(*to++, load(value));
    return to;
}

Results with_long_list(State& state, std::span<const Value> head, std::span<const Value> tail,
                       FunctionRef<Results(std::span<Value>)> body);

/// Copies `head` and `tail` to the machine stack, where they stay put, and runs `body` on them. Does not root
/// them.
template <typename Body>
LUAPP_INLINE Results with_list(State& state, std::span<const Value> head, std::span<const Value> tail,
                               Body body) {
    Value list[8];
    if (LUAPP_UNLIKELY(head.size() + tail.size() > std::size(list)))
        return with_long_list(state, head, tail, body);
    return body({list, copy_values(tail, copy_values(head, list))});
}

// Calls. The callee may be anything callable. It keeps the arguments alive and may overwrite them, so they
// must not be in `State::results`.

/// The callee may not yield.
Results call(State& state, Value callee, std::span<Value> arguments);
Results call_yieldable(State& state, Value callee, std::span<Value> arguments);
/// For metamethods, which may yield unless a native triggered them.
Results call_handler(State& state, Value handler, std::span<Value> arguments);

/// Follows `__call` handlers. Returns, in `State::results`, the function to call and then its arguments.
std::span<Value> resolve_call(State& state, Value callee, std::span<const Value> arguments);
/// Calls what is not a function, from `State::frame`. The results may have to be settled.
Results call_object(State& state, Value callee, std::span<Value> arguments);

/// `call`, for the first result.
template <typename... Values>
Value call_with(State& state, Value callee, Values... values) {
    std::array<Value, sizeof...(Values)> arguments{values...};
    return call(state, callee, arguments).first();
}

}  // namespace luapp::rt
