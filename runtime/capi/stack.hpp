// The stack of values that C code sees.
//
// Compiled Lua code has no such stack, so each running C function gets one of its own, on the machine stack.
// It is a frame that only holds roots, and the innermost frame of its thread for as long as C code runs. A
// thread whose innermost frame is anything else shows the stack in its `lua_State`: that is where a host
// works, and where values wait on their way into and out of a coroutine.
#pragma once

#include <utility>

#include "capi/abi.hpp"
#include "capi/api_state.hpp"
#include "capi/exceptions.hpp"
#include "core/control/call.hpp"
#include "core/control/catch.hpp"
#include "core/control/stack.hpp"
#include "core/control/thread.hpp"
#include "core/userdata.hpp"

namespace luapp::rt {

struct Interruption;

/// Tells an `ApiStack` from other frames.
extern const Site api_stack_site;

/// Grows whenever it is full, so it forgives code that asks for too little room.
class ApiStack : public Frame {
public:
    /// `closure` is the C function whose upvalues can be reached, or null.
    // NOLINTNEXTLINE(cppcoreguidelines-pro-type-member-init): only the values below the top are read.
    ApiStack(Frame* below, Function* closure)
        : Frame{below, nullptr, &api_stack_site, initial_, 0}, closure_(closure) {}
    ApiStack(const ApiStack&) = delete;
    ApiStack& operator=(const ApiStack&) = delete;

    std::size_t size() const { return vararg_count; }
    /// The `count` values at the top.
    std::span<Value> top(std::size_t count) const { return {varargs + (vararg_count - count), count}; }
    /// Null for an index that is acceptable but not valid.
    LUAPP_INLINE Value* slot(State& state, int index) {
        if (index > 0) return static_cast<std::size_t>(index) <= size() ? varargs + (index - 1) : nullptr;
        if (LUAPP_LIKELY(index > registry_index)) return varargs + size() + index;
        if (index == registry_index) return &api_state(state).registry;
        const auto upvalue = static_cast<std::size_t>(first_upvalue_index - index);
        return closure_ != nullptr && upvalue < closure_->upvalue_count ? closure_->upvalues() + upvalue
                                                                        : nullptr;
    }
    Function* closure() const { return closure_; }

    bool has_room(std::size_t extra) const { return extra <= capacity_ - size(); }
    void reserve(State& state, std::size_t extra) {
        if (LUAPP_UNLIKELY(!has_room(extra))) grow(state, extra);
    }
    LUAPP_INLINE bool try_push(Value value) {
        const std::size_t count = size();
        if (LUAPP_UNLIKELY(count == capacity_)) return false;
        store(varargs[count], value);
        vararg_count = count + 1;
        return true;
    }
    void push(State& state, Value value) {
        reserve(state, 1);
        try_push(value);
    }
    void push(State& state, std::span<const Value> values) {
        reserve(state, values.size());
        Value* to = varargs + size();
        vararg_count += values.size();
        for (const Value& value : values) store(*to++, load(value));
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

    /// Makes one value a root without giving it an index, and returns the one that it replaces.
    Value keep_alive(Value value) { return std::exchange(kept(Kept::value), value); }

    /// An exception carries `error` out of the C function. The function's destructors may count on values
    /// that the failed call has taken.
    void note_unwinding(Value error) { kept(Kept::error) = error.is_nil() ? boolean(false) : error; }
    bool is_unwinding() { return !kept(Kept::error).is_nil(); }

    /// Takes all values out of sight, until `reveal` puts them back under those that are there by then.
    void hide(State& state);
    void reveal(State& state);
    bool has_hidden_values() const {
        return has_keeper() && !kept_[static_cast<std::size_t>(Kept::hidden)].is_nil();
    }

    /// Null unless the function may be left for a continuation.
    Interruption* interruption = nullptr;

private:
    void grow(State& state, std::size_t extra);
    enum class Kept : std::uint8_t {
        /// The userdata that holds the values once `initial_` is too small.
        storage,
        /// For each marked index, the one that was marked before it.
        marks,
        hidden,
        error,
        value,
        end,
    };

    bool has_keeper() const { return caller.frame() == &keeper_; }
    /// Few stacks need one, so the frame that holds them is linked in on first use.
    Value& kept(Kept which);

    std::array<Value, static_cast<std::size_t>(Kept::end)> kept_;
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
};

namespace luapp::rt {

/// The bytes of a thread's companion.
struct Companion {
    ExtraSpace extra_space;
    lua_State lua;
};
static_assert(alignof(lua_State) == sizeof(ExtraSpace), "nothing may come between the two");

[[gnu::cold]] void create_companion(State& state, Thread* thread);

/// Made on first use.
LUAPP_INLINE lua_State* lua_state_of(State& state, Thread* thread) {
    if (LUAPP_UNLIKELY(thread->companion == nullptr)) create_companion(state, thread);
    return &static_cast<Companion*>(thread->companion->bytes())->lua;
}

/// For reading and popping, and for values that are not objects.
LUAPP_INLINE ApiStack& plain_stack_of(lua_State* lua) {
    Frame* const frame = innermost_frame(lua->state, lua->thread);
    return frame != nullptr && frame->site == &api_stack_site ? *static_cast<ApiStack*>(frame)
                                                              : lua->outer_stack;
}

/// Ask again after a safepoint: this is also the write barrier for a thread that is not running.
LUAPP_INLINE ApiStack& stack_of(lua_State* lua) {
    if (LUAPP_UNLIKELY(lua->thread != lua->state.thread)) write_barrier(lua->state, lua->thread);
    return plain_stack_of(lua);
}

inline std::size_t count_of(int count) { return static_cast<std::size_t>(count); }

LUAPP_INLINE constexpr bool is_environment_index(int index) {
    return api_dialect.has_function_environments() && (index == environment_index || index == globals_index);
}

// The environments of Lua 5.1, whose layer defines these.

/// A copy, which lasts until the next call.
Value* environment_at(lua_State* lua, int index);
void replace_environment(lua_State* lua, int index, Value table);
/// Gives a new object the environment at that pseudo-index.
void pass_on_environment(lua_State* lua, int index, Value object);

/// For reading.
LUAPP_INLINE Value* slot_at(lua_State* lua, int index) {
    if constexpr (api_dialect.has_function_environments()) {
        if (LUAPP_UNLIKELY(is_environment_index(index))) return environment_at(lua, index);
    }
    return plain_stack_of(lua).slot(lua->state, index);
}

/// Nil for an index that is not valid.
LUAPP_INLINE Value peek(lua_State* lua, int index) {
    const Value* slot = slot_at(lua, index);
    return slot != nullptr ? load(*slot) : nil;
}

void replace(lua_State* lua, int index, Value value);

void push_slowly(lua_State* lua, Value value);

/// Its only call comes last, so that most of the API's functions need no frame.
LUAPP_INLINE void push(lua_State* lua, Value value) {
    const bool needs_barrier = lua->thread != lua->state.thread && value.is_object();
    if (LUAPP_UNLIKELY(needs_barrier || !plain_stack_of(lua).try_push(value))) push_slowly(lua, value);
}
LUAPP_INLINE Value pop(lua_State* lua) { return load(plain_stack_of(lua).pop(1)[0]); }

/// Pushes exactly `wanted` values, or else all. Returns how many.
int push_other_results(lua_State* lua, Results results, int wanted);
LUAPP_INLINE int push_results(lua_State* lua, Results results, int wanted = all_results) {
    if (wanted == 0) return 0;
    if (wanted != 1 && (wanted != all_results || results.count() != 1))
        return push_other_results(lua, results, wanted);
    push(lua, results.count() > 0 ? results.first() : nil);
    return 1;
}

/// Pushes what has just been allocated. A safepoint, wherever the reference interpreter has one.
LUAPP_INLINE void push_new(lua_State* lua, Value value) {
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

Type push_typed_slowly(lua_State* lua, Value value);

LUAPP_INLINE Type push_typed(lua_State* lua, Value value) {
    const bool is_pushed = lua->thread == lua->state.thread && plain_stack_of(lua).try_push(value);
    return LUAPP_LIKELY(is_pushed) ? type_of(value) : push_typed_slowly(lua, value);
}

/// The same for a function or a userdata, which in Lua 5.1 has the environment of its maker.
LUAPP_INLINE void push_new_with_environment(lua_State* lua, Value value) {
    if constexpr (api_dialect.has_function_environments()) pass_on_environment(lua, environment_index, value);
    push_new(lua, value);
}

void run_lua_from_outside(State& state, FunctionRef<void()> body);

/// For an operation that may run Lua code. If a host has asked for it unprotected, an error comes back to the
/// host's own stack before it causes a panic, so that the panic function may jump or throw.
template <typename Body>
auto run_lua(State& state, Body body) {
    if (state.frame != nullptr && is_within(state.thread->segment, 0) && !errors_are_exceptions())
        return body();
    decltype(body()) result{};
    run_lua_from_outside(state, [&] { result = body(); });
    return result;
}

enum class Yields : bool { forbidden, allowed };

/// Closes the marked slots above the lowest `kept`, and leaves their values in place.
void close_slots(lua_State* lua, std::size_t kept, Yields yields);

}  // namespace luapp::rt
