// Finding and growing stacks, and the functions that rearrange them.
#include "capi/stack.hpp"

#include <algorithm>
#include <cstdio>
#include <cstdlib>
#include <new>

#include "capi/api_state.hpp"
#include "core/control/catch.hpp"
#include "core/tables/array_storage.hpp"
#include "core/tables/metatable.hpp"
#include "core/tables/table.hpp"

namespace luapp::rt {
namespace {

std::size_t position_of(const ApiStack& stack, int index) {
    return index >= 0 ? count_of(index) : stack.size() + 1 - count_of(-index);
}

/// Apart, so that a plain pop saves no registers.
[[gnu::noinline]] void close_or_fill(lua_State* lua, std::size_t new_size) {
    if (new_size > count_of(max_stack_slots)) {
        if (!stack_of(lua).is_unwinding()) {
            std::fputs("PANIC: lua_settop or lua_pop has gone outside the stack\n", stderr);
            std::abort();
        }
        new_size = 0;
    }
    close_slots(lua, new_size, Yields::forbidden);
    stack_of(lua).resize(lua->state, new_size);
}

}  // namespace

const Site api_stack_site{no_line, 0, 0, Event::none, false};

Value& ApiStack::kept(Kept which) {
    if (!has_keeper()) {
        kept_.fill(nil);
        keeper_ = {caller, nullptr, nullptr, kept_.data(), kept_.size()};
        caller = &keeper_;
    }
    return kept_[static_cast<std::size_t>(which)];
}

void ApiStack::hide(State& state) {
    Table* values = new_table(state, size(), 1);
    for (std::size_t i = 0; i < size(); ++i) raw_set(state, values, wrap(i + 1), load(varargs[i]));
    raw_set(state, values, Integer{0}, integer(wrap(size())));
    kept(Kept::hidden) = value_of(values);
    vararg_count = 0;
}

void ApiStack::reveal(State& state) {
    Table* values = kept(Kept::hidden).table();
    const std::size_t shown = size();
    const Integer count = raw_get(values, Integer{0}).integer();
    for (Integer key = 1; key <= count; ++key) push(state, raw_get(values, key));
    std::rotate(varargs, varargs + shown, varargs + size());
    kept(Kept::hidden) = nil;
}

void ApiStack::grow(State& state, std::size_t extra) {
    const std::size_t capacity = std::max(size() + extra, 2 * capacity_);
    Userdata* block = new_userdata(state, capacity * sizeof(Value));
    varargs = std::copy_n(varargs, size(), static_cast<Value*>(block->bytes())) - size();
    kept(Kept::storage) = value_of(block);
    capacity_ = capacity;
}

void ApiStack::resize(State& state, std::size_t new_size) {
    while (size() < new_size) push(state, nil);
    vararg_count = new_size;
}

void ApiStack::mark(State& state, std::size_t index) {
    if (kept(Kept::marks).is_nil()) kept(Kept::marks) = value_of(new_table(state));
    raw_set(state, kept(Kept::marks).table(), raw_length(kept(Kept::marks).table()) + 1,
            integer(static_cast<Integer>(last_marked_)));
    last_marked_ = index;
}

void ApiStack::unmark_last() { last_marked_ = to_size(ArrayStorage{kept(Kept::marks).table()}.pop().bits); }

void create_companion(State& state, Thread* thread) {
    thread->companion = new_userdata(state, sizeof(Companion));
    ApiStack& stack =
        (new (thread->companion->bytes()) Companion{thread->extra_space, {state, thread}})->lua.outer_stack;
    thread->pushed = &stack;
    write_barrier(state, thread);
    if (thread->status == ThreadStatus::fresh) {
        stack.push(state, thread->body);
        restart(state, thread, nil);
    }
}

[[gnu::noinline]] void push_slowly(lua_State* lua, Value value) { stack_of(lua).push(lua->state, value); }

[[gnu::noinline]] Type push_typed_slowly(lua_State* lua, Value value) {
    push_slowly(lua, value);
    return type_of(value);
}

void run_lua_from_outside(State& state, FunctionRef<void()> body) {
    const Thread& thread = *state.thread;
    const Outcome outcome = thread.segment == nullptr && thread.innermost_catch == nullptr
                                ? protect(state, body)
                                : intercept(state, [&] { with_stack(state, 0, body); });
    if (outcome.failed()) unwind(state, outcome);
}

void replace(lua_State* lua, int index, Value value) {
    if constexpr (api_dialect.has_function_environments()) {
        if (is_environment_index(index)) return replace_environment(lua, index, value);
    }
    ApiStack& stack = stack_of(lua);
    store(*stack.slot(lua->state, index), value);
    if (index < registry_index) write_barrier(lua->state, stack.closure(), value);
}

int push_other_results(lua_State* lua, Results results, int wanted) {
    ApiStack& stack = stack_of(lua);
    const std::size_t base = stack.size();
    stack.push(lua->state, values_of(lua->state, results));
    if (wanted != all_results) stack.resize(lua->state, base + count_of(wanted));
    return static_cast<int>(stack.size() - base);
}

void close_slots(lua_State* lua, std::size_t kept, Yields yields) {
    State& state = lua->state;
    while (stack_of(lua).last_marked() > kept) {
        stack_of(lua).unmark_last();
        std::array both{lua->thread->closing.pop(), nil};
        const std::span arguments =
            std::span{both}.first < api_dialect.close_always_gets_an_error() ? 2 : 1 > ();
        const Value handler = handler_of(state, arguments[0], Event::close);
        run_lua(state, [&] {
            return yields == Yields::allowed ? call_yieldable(state, handler, arguments)
                                             : call(state, handler, arguments);
        });
    }
}

LUAPP_API int lua_gettop(lua_State* lua) { return static_cast<int>(plain_stack_of(lua).size()); }

LUAPP_API_FROM_52 int lua_absindex(lua_State* lua, int index) {
    return index <= registry_index ? index : static_cast<int>(position_of(stack_of(lua), index));
}

LUAPP_API void lua_settop(lua_State* lua, int index) {
    ApiStack& stack = plain_stack_of(lua);
    const std::size_t size = position_of(stack, index);
    if (LUAPP_LIKELY(stack.last_marked() <= size && size <= stack.size())) {
        stack.pop(stack.size() - size);
    } else {
        close_or_fill(lua, size);
    }
}

LUAPP_API int lua_checkstack(lua_State* lua, int extra) {
    ApiStack& stack = stack_of(lua);
    constexpr int limit = api_dialect.natives_have_small_stacks() ? int{small_stack_size} : max_stack_slots;
    if (extra > limit - static_cast<int>(stack.size())) return 0;
    if (extra <= 0 || stack.has_room(count_of(extra))) return 1;
    const auto reserve = [&] { stack.reserve(lua->state, count_of(extra)); };
    return static_cast<int>(!attempt(lua->state, reserve, nil).failed());
}

LUAPP_API void lua_pushvalue(lua_State* lua, int index) { push(lua, peek(lua, index)); }

LUAPP_API_FROM_52 void lua_copy(lua_State* lua, int from, int to) { replace(lua, to, peek(lua, from)); }

LUAPP_API_FROM_53 void lua_rotate(lua_State* lua, int index, int distance) {
    const ApiStack& stack = stack_of(lua);
    const std::span<Value> slice = stack.top(stack.size() + 1 - position_of(stack, index));
    std::rotate(slice.begin(), (distance >= 0 ? slice.end() : slice.begin()) - distance, slice.end());
}

LUAPP_API void lua_xmove(lua_State* from, lua_State* to, int count) {
    if (from != to) stack_of(to).push(to->state, stack_of(from).pop(count_of(count)));
}

LUAPP_API_FROM_54 void lua_toclose(lua_State* lua, int index) {
    State& state = lua->state;
    const Value value = peek(lua, index);
    if (!value.is_truthy()) return;
    if (handler_of(state, value, Event::close).is_nil()) {
        raise_here(state, "variable '(C temporary)' got a non-closable value");
    }
    // On the thread's list, an error finds it as it finds any variable.
    Vector<Value>& closing = lua->thread->closing;
    if (!closing.reserve(closing.size() + 1)) raise_out_of_memory(state);
    stack_of(lua).mark(state, position_of(stack_of(lua), index));
    closing.push_reserved(value);
}

LUAPP_API_FROM_54 void lua_closeslot(lua_State* lua, int index) {
    close_slots(lua, position_of(stack_of(lua), index) - 1, Yields::forbidden);
    replace(lua, index, nil);
}

}  // namespace luapp::rt
