// C functions as Lua values.
#include "capi/functions.hpp"

#include <utility>

#include <luapp/program.hpp>

#include "capi/api_state.hpp"
#include "core/control/catch.hpp"
#include "core/tables/table.hpp"
#include "lib/chunk.hpp"
#include "lib/foreign_code.hpp"

namespace luapp::rt {
namespace {

/// Follows the last upvalue, where neither the collector nor `debug` looks.
CFunction& c_function_of(Function* closure) {
    return *reinterpret_cast<CFunction*>(closure->upvalues() + closure->upvalue_count);
}

/// Returns the number of results, unless `body` is interrupted.
template <typename Body>
int run_until_interrupted(Interruption& interruption, Body body) {
    interruption.next.reset();
    if (!has_continuations || errors_are_exceptions()) return body();
    int count = 0;
    run_with_landing(interruption.landing, [&] { count = body(); });
    return count;
}

[[gnu::noinline]] int run_interruptible(lua_State* lua, ApiStack& stack, CFunction function) {
    State& state = lua->state;
    Interruption interruption;
    stack.interruption = &interruption;
    int count = 0;
    const auto run = [&](auto body) {
        run_c_code(lua, [&] { count = run_until_interrupted(interruption, body); });
    };
    run([&] { return function(lua); });
    while (const std::optional<Continuation> next = std::exchange(interruption.next, std::nullopt)) {
        // Out here, a suspended coroutine does not hold on to the large segment that C code needs.
        if (next->yields)
            count = push_results(lua, yield(state, results_of(state, stack.pop(*next->yields))));
        if (next->function == nullptr) break;
        run([&] { return next->function(lua, code_of(next->status), next->context); });
    }
    stack.interruption = nullptr;
    return count;
}

[[gnu::noinline]] int run_aside(lua_State* lua, CFunction function) {
    int count = 0;
    run_c_code(lua, [&] { count = function(lua); });
    return count;
}

Results run_c_function(Call& call) {
    State& state = call.state;
    lua_State* lua = lua_state_of(state, state.thread);
    ApiStack stack{&call, call.function};
    stack.push(state, call.arguments());
    call.vararg_count = 0;
    state.frame = &stack;

    const CFunction function = c_function_of(call.function);
    int count = 0;
    if (state.thread->nesting.unyieldable_calls == 0) {
        count = run_interruptible(lua, stack, function);
    } else if (LUAPP_LIKELY(has_room_for_c(state) && lets_exceptions_pass(state))) {
        count = function(lua);
    } else {
        count = run_aside(lua, function);
    }
    if (LUAPP_UNLIKELY(stack.last_marked() != 0)) close_slots(lua, 0, Yields::allowed);
    state.frame = &call;
    return count == 1 ? load(stack.top(1)[0]) : results_of(state, stack.top(count_of(count)));
}

/// The last of `slots` only makes room for the code's address.
Value new_c_closure(State& state, CFunction function, std::span<const Value> slots) {
    Function* closure = new_native(state, run_c_function, slots);
    closure->upvalue_count = static_cast<std::uint8_t>(slots.size() - 1);
    c_function_of(closure) = function;
    return value_of(closure);
}

Value key_of(CFunction function) { return light_userdata(reinterpret_cast<void*>(function)); }

// The library's functions are not C functions, but C code may ask for pointers to them. Each then gets one of
// a fixed number of proxies, which is more than the library has functions.

constexpr std::size_t proxy_count = 192;

[[gnu::noinline]] int call_proxied(lua_State* lua, std::size_t number) {
    State& state = lua->state;
    const Value native = raw_get(api_state(state).proxied_natives, static_cast<Integer>(number + 1));
    const std::span<Value> arguments = stack_of(lua).pop(stack_of(lua).size());
    return push_results(lua, with_list(state, arguments, {}, [&](std::span<Value> copy) {
                            return call_yieldable(state, native, copy);
                        }));
}

constexpr auto proxies = []<std::size_t... numbers>(std::index_sequence<numbers...>) {
    return std::array<CFunction, proxy_count>{[](lua_State* lua) { return call_proxied(lua, numbers); }...};
}
(std::make_index_sequence<proxy_count>{});

CFunction proxy_for(State& state, Function* native) {
    ApiState& api = api_state(state);
    Table* proxied = api.proxied_natives;
    const auto count = static_cast<std::size_t>(raw_length(proxied));
    std::size_t number = 0;
    while (number < count &&
           raw_get(proxied, static_cast<Integer>(number + 1)).function()->native != native->native)
        ++number;
    if (number == proxy_count) return nullptr;
    if (number == count) {
        raw_set(state, proxied, raw_length(proxied) + 1, value_of(native));
        raw_set(state, api.light_functions, key_of(proxies[number]), value_of(native));
    }
    return proxies[number];
}

}  // namespace

void run_with_exceptions(lua_State* lua, FunctionRef<void()> body) {
    struct ThrowPoint : CatchPoint {
        lua_State* lua;
        Frame* frame;
    };
    State& state = lua->state;
    Thread& thread = *state.thread;
    const Nesting nesting = thread.nesting;
    ThrowPoint point{{}, lua, state.frame};
    point.enclosing = thread.innermost_catch;
    point.message_handler = current_message_handler(state);
    point.depth = point.enclosing != nullptr ? point.enclosing->depth : 0;
    point.leave = [](State& left, CatchPoint& self) {
        // Destructors may use the API.
        const auto& own = static_cast<ThrowPoint&>(self);
        left.frame = own.frame;
        stack_of(own.lua).note_unwinding(self.outcome.error);
        linked_exceptions->leave();
    };
    thread.innermost_catch = &point;
    const Exceptions::Ending ending = linked_exceptions->run(body);
    thread.innermost_catch = point.enclosing;
    thread.nesting = nesting;
    state.frame = point.frame;
    // As in the reference, the error is whatever lies on top.
    if (ending == Exceptions::Ending::threw)
        unwind(state, {Status::runtime_error, stack_of(lua).size() > 0 ? peek(lua, -1) : nil});
    if (ending == Exceptions::Ending::left && point.outcome.failed()) unwind(state, point.outcome);
}

void run_stopping_exceptions(State& state, FunctionRef<void()> body) {
    if (ends_in_exception([](void* data) { (*static_cast<FunctionRef<void()>*>(data))(); }, &body))
        raise(state, name_value(state, "C++ exception"));
}

bool can_be_interrupted(lua_State* lua) {
    return lua->thread == lua->state.thread && is_yieldable(lua->thread) &&
           stack_of(lua).interruption != nullptr;
}

void interrupt(lua_State* lua, const Continuation& continuation) {
    Interruption& interruption = *stack_of(lua).interruption;
    interruption.next = continuation;
    if (errors_are_exceptions()) linked_exceptions->leave();
    land(interruption.landing);
}

Value light_function(State& state, CFunction function) {
    Table* known = api_state(state).light_functions;
    if (const Value found = raw_get(known, key_of(function)); !found.is_nil()) return found;
    const Value created = new_c_closure(state, function, {&nil, 1});
    raw_set(state, known, key_of(function), created);
    return created;
}

LUAPP_API void lua_pushcclosure(lua_State* lua, CFunction function, int upvalue_count) {
    // A function with an environment needs an identity of its own.
    if (upvalue_count == 0 && !api_dialect.has_function_environments())
        return push(lua, light_function(lua->state, function));
    push(lua, nil);
    push_new_with_environment(
        lua, new_c_closure(lua->state, function, stack_of(lua).pop(count_of(upvalue_count) + 1)));
}

LUAPP_API int lua_iscfunction(lua_State* lua, int index) {
    const Value value = peek(lua, index);
    return static_cast<int>(value.is_function() && value.function()->is_native);
}

LUAPP_API CFunction lua_tocfunction(lua_State* lua, int index) {
    if (lua_iscfunction(lua, index) == 0) return nullptr;
    Function* function = peek(lua, index).function();
    return function->native == run_c_function ? c_function_of(function) : proxy_for(lua->state, function);
}

}  // namespace luapp::rt
