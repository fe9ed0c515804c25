// The stack of values that C code sees.
//
// Compiled Lua code has no such stack, so each running C function gets one of its own, on the machine stack.
// It is a frame that only holds roots, and the innermost frame of its thread for as long as C code runs. A
// thread whose innermost frame is anything else shows the stack in its `lua_State`: that is where a host
// works, and where values wait on their way into and out of a coroutine.
#pragma once

#include "capi/abi.hpp"
#include "core/control/call.hpp"
#include "core/control/catch.hpp"
#include "core/control/thread.hpp"

namespace luapp::rt {

struct Interruption;

/// Tells an `ApiStack` from other frames.
extern const Site api_stack_site;

/// Grows whenever it is full, so it forgives code that asks for too little room.
class ApiStack : public Frame {
public:
    /// `closure` is the C function whose upvalues can be reached, or null.
    ApiStack(Frame* below, Function* closure)
        : Frame{&keeper_, nullptr, &api_stack_site, initial_, 0},
          keeper_{below, nullptr, nullptr, kept_.data(), kept_.size()},
          closure_(closure) {}
    ApiStack(const ApiStack&) = delete;
    ApiStack& operator=(const ApiStack&) = delete;

    std::size_t size() const { return vararg_count; }
    /// The `count` values at the top.
    std::span<Value> top(std::size_t count) const { return {varargs + (vararg_count - count), count}; }
    /// Null for an index that is acceptable but not valid.
    Value* slot(State& state, int index) {
        if (index > 0) return static_cast<std::size_t>(index) <= size() ? varargs + (index - 1) : nullptr;
        return LUAPP_LIKELY(index > registry_index) ? varargs + size() + index : pseudo_slot(state, index);
    }
    Function* closure() const { return closure_; }

    void reserve(State& state, std::size_t extra) {
        if (LUAPP_UNLIKELY(extra > capacity_ - size())) grow(state, extra);
    }
    void push(State& state, Value value) {
        reserve(state, 1);
        store(varargs[vararg_count++], value);
    }
    void push(State& state, std::span<const Value> values) {
        reserve(state, values.size());
        for (const Value& value : values) store(varargs[vararg_count++], load(value));
    }
    /// The values stay readable until the next push, but are no longer roots.
    std::span<Value> pop(std::size_t count) {
        vararg_count -= count;
        return {varargs + vararg_count, count};
    }
    /// Drops values or adds nils. Closes nothing.
    void resize(State& state, std::size_t new_size);

    /// The highest index that is marked to be closed, or zero.
    std::size_t last_marked() const { return last_marked_; }
    void mark(State& state, std::size_t index);
    void unmark_last();

    /// Makes one value a root without giving it an index.
    void keep_alive(Value value) { kept_[2] = value; }

    /// Null unless the function may be left for a continuation.
    Interruption* interruption = nullptr;

private:
    Value* pseudo_slot(State& state, int index);
    void grow(State& state, std::size_t extra);
    /// The userdata that holds the values once `initial_` is too small.
    Value& storage() { return kept_[0]; }
    /// For each marked index, the one that was marked before it.
    Value& marks() { return kept_[1]; }

    std::array<Value, 3> kept_{nil, nil, nil};
    Frame keeper_;
    Function* closure_;
    std::size_t capacity_ = std::size(initial_);
    std::size_t last_marked_ = 0;
    Value initial_[24];
};

}  // namespace luapp::rt

/// Lives in its thread's companion, right after the pointer that `lua_getextraspace` gives to the
/// application.
struct lua_State {
    luapp::rt::State& state;
    luapp::rt::Thread* thread;
    luapp::rt::ApiStack outer_stack{nullptr, nullptr};
    /// What `outer_stack` held under the body of the coroutine.
    std::size_t resting_size = 0;
    luapp::rt::HookFunction hook = nullptr;
};

namespace luapp::rt {

/// Made on first use.
lua_State* lua_state_of(State& state, Thread* thread);

ApiStack& stack_from_outside(lua_State* lua);

/// Ask again after a safepoint: this is also the write barrier for a thread that is not running.
LUAPP_INLINE ApiStack& stack_of(lua_State* lua) {
    if (LUAPP_LIKELY(lua->thread == lua->state.thread)) {
        Frame* frame = lua->state.frame;
        if (frame == nullptr) return lua->outer_stack;
        if (LUAPP_LIKELY(frame->site == &api_stack_site)) return *static_cast<ApiStack*>(frame);
    }
    return stack_from_outside(lua);
}

inline std::size_t count_of(int count) { return static_cast<std::size_t>(count); }

inline Value* slot_at(lua_State* lua, int index) { return stack_of(lua).slot(lua->state, index); }

/// Nil for an index that is not valid.
inline Value peek(lua_State* lua, int index) {
    const Value* slot = slot_at(lua, index);
    return slot != nullptr ? load(*slot) : nil;
}

void replace(lua_State* lua, int index, Value value);

inline void push(lua_State* lua, Value value) { stack_of(lua).push(lua->state, value); }
inline Value pop(lua_State* lua) { return load(stack_of(lua).pop(1)[0]); }

/// Pushes exactly `wanted` values, or else all. Returns how many.
int push_results(lua_State* lua, Results results, int wanted = all_results);

/// Pushes what has just been allocated. A safepoint, wherever the reference interpreter has one.
inline void push_new(lua_State* lua, Value value) {
    push(lua, value);
    if (LUAPP_UNLIKELY(lua->state.collection_is_due)) safepoint(lua->state);
}

inline Type type_of(Value value) {
    using enum Type;
    static constexpr std::array<Type, tag_count> types{
        Type::nil_value, Type::boolean, Type::boolean, number,   number, Type::light_userdata,
        string,          table,         function,      userdata, thread};
    return types[static_cast<std::size_t>(value.tag)];
}

inline Type push_typed(lua_State* lua, Value value) {
    push(lua, value);
    return type_of(value);
}

/// For an operation that may run Lua code. If a host has asked for it unprotected, an error comes back to the
/// host's own stack before it causes a panic, so that the panic function may jump or throw.
template <typename Body>
auto run_lua(State& state, Body body) {
    if (LUAPP_LIKELY(state.frame != nullptr)) return body();
    decltype(body()) result{};
    const Outcome outcome = intercept(state, [&] { result = body(); });
    if (outcome.failed()) unwind(state, outcome);
    return result;
}

enum class Yields : bool { forbidden, allowed };

/// Closes the marked slots above the lowest `kept`, and leaves their values in place.
void close_slots(lua_State* lua, std::size_t kept, Yields yields);

}  // namespace luapp::rt
