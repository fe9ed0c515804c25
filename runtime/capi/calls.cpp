// Calls, errors and coroutines.
#include "capi/api_state.hpp"
#include "capi/functions.hpp"
#include "core/control/catch.hpp"
#include "core/control/closing.hpp"
#include "lib/arguments.hpp"

namespace luapp::rt {
namespace {

constexpr std::size_t few_values = 8;

/// Calls the function that lies under its arguments, and leaves its results in their place.
LUAPP_INLINE int call_top(lua_State* lua, int argument_count, int wanted, Yields yields) {
    State& state = lua->state;
    const std::span<Value> values = stack_of(lua).pop(count_of(argument_count) + 1);
    const Value callee = load(values[0]);
    const auto make_call = [&](std::span<Value> arguments) {
        return yields == Yields::allowed ? call_yieldable(state, callee, arguments)
                                         : call(state, callee, arguments);
    };
    // The callee may overwrite its arguments, and may push onto this stack through another thread.
    std::array<Value, few_values> few;  // NOLINT(cppcoreguidelines-pro-type-member-init)
    const std::size_t count = count_of(argument_count);
    if (count > few.size())
        return push_results(lua, with_list(state, values.subspan(1), {}, make_call), wanted);
    for (std::size_t i = 0; i < count; ++i) store(few[i], load(values[i + 1]));
    return push_results(lua, make_call({few.data(), count}), wanted);
}

/// The usual call from a host. All that needs no protection happens on the host's own stack.
LUAPP_INLINE Outcome call_from_outside(lua_State* lua, std::size_t count, int wanted, Value handler) {
    struct {
        State& state;
        std::span<Value> values;
        Results results;
    } call{lua->state, lua->outer_stack.top(count + 1), no_results};
    // The callee may overwrite its arguments, and may push onto this stack through another thread.
    std::array<Value, few_values> copy;  // NOLINT(cppcoreguidelines-pro-type-member-init)
    for (std::size_t i = 0; i <= count; ++i) store(copy[i], load(call.values[i]));
    call.values = {copy.data(), count + 1};
    lua->outer_stack.pop(count + 1);
    const auto make_call = [&call] {
        call.results = call_yieldable(call.state, load(call.values[0]), call.values.subspan(1));
    };
    const Outcome outcome = protect_from_outside(call.state, make_call, handler);
    if (LUAPP_LIKELY(!outcome.failed())) push_results(lua, call.results, wanted);
    return outcome;
}

LUAPP_INLINE bool is_usual_call_from_outside(lua_State* lua, int argument_count, int wanted) {
    const State& state = lua->state;
    // Results that fit where the call lay cannot fail to be pushed.
    return lua->thread == state.thread && state.frame == nullptr && can_enter_quickly(state) &&
           count_of(argument_count) < few_values && count_of(wanted) <= count_of(argument_count) + 1;
}

/// A thread that has no calls under way can be entered for one. A call in any other thread that is not
/// running has to borrow the running one.
bool is_idle(const lua_State* lua) { return lua->thread->status == ThreadStatus::finished; }

Results run_errand(Call& call) {
    // Tracebacks end at the called function.
    call.state.frame = nullptr;
    (*static_cast<FunctionRef<void()>*>(argument(call, 1).pointer()))();
    return no_results;
}

/// Like `protect`, but in the thread of `lua`, which is idle.
Outcome protect_in(lua_State* lua, FunctionRef<void()> body, Value handler) {
    State& state = lua->state;
    Outcome outcome;
    const auto protected_body = [&] { outcome = protect_unyieldable(state, body, handler); };
    FunctionRef<void()> errand = protected_body;
    std::array arguments{light_userdata(&errand)};
    restart(state, lua->thread, value_of(new_native(state, run_errand)));
    const Resumed resumed = resume(state, lua->thread, arguments);
    if (resumed.status == Status::ok) return outcome;
    restart(state, lua->thread, nil);
    return {resumed.status, resumed.results.first()};
}

/// The thread that resuming `lua` runs.
Thread* coroutine_of(lua_State* lua) {
    State& state = lua->state;
    const bool is_hosts_turn = state.thread == state.main_thread && state.frame == nullptr;
    return is_hosts_turn && lua->thread == state.main_thread ? api_state(state).stand_in : lua->thread;
}

/// Takes the body from the stack, or else what is left there of the last yield. The manual has the resumer
/// remove that, but many leave it to the reference interpreter, which does.
void prepare_to_resume(lua_State* lua, Thread* coroutine) {
    ApiStack& stack = lua->outer_stack;
    if (coroutine->status == ThreadStatus::suspended) {
        stack.pop(stack.size());
    } else if (coroutine->status == ThreadStatus::finished && stack.size() > 0) {
        const Value body = pop(lua);
        // While the coroutine is suspended, its stack shows only what it has yielded.
        if (stack.size() > 0) stack.hide(lua->state);
        coroutine != lua->thread ? restart(lua->state, coroutine, body) : push(lua, body);
    }
}

Yields yields_with(lua_State* lua, ContinuationFunction continuation) {
    return Yields{continuation != nullptr && can_be_interrupted(lua)};
}

}  // namespace

Outcome protect_unyieldable(State& state, FunctionRef<void()> body, Value handler) {
    ++state.thread->nesting.unyieldable_calls;
    const Outcome outcome = protect(state, body, handler);
    --state.thread->nesting.unyieldable_calls;
    return outcome;
}

Status reset_thread(lua_State* lua, Outcome cause) {
    State& state = lua->state;
    ApiStack& outer_stack = lua->outer_stack;
    while (outer_stack.last_marked() != 0) outer_stack.unmark_last();
    const bool is_running = lua->thread == state.thread;
    const Outcome outcome = is_running ? close_after(state, 0, cause, nil) : close_thread(state, lua->thread);
    if (outer_stack.has_hidden_values()) outer_stack.reveal(state);
    outer_stack.resize(state, 0);
    if (outcome.failed()) push(lua, outcome.error);
    return outcome.status;
}

[[gnu::noinline]] static void call_in_any_thread(lua_State* lua, int argument_count, int wanted,
                                                 std::intptr_t context, ContinuationFunction continuation) {
    const Yields yields = yields_with(lua, continuation);
    const auto make_call = [&] { return call_top(lua, argument_count, wanted, yields); };
    if (LUAPP_UNLIKELY(is_idle(lua))) {
        const Outcome outcome = protect_in(
            lua, [&] { make_call(); }, nil);
        if (outcome.failed()) unwind(lua->state, outcome);
        return;
    }
    const std::uint64_t yield_count = lua->thread->yield_count;
    run_lua(lua->state, make_call);
    if (yields == Yields::allowed && lua->thread->yield_count != yield_count) {
        interrupt(lua, {continuation, context, Status::yielded, std::nullopt});
    }
}

[[gnu::noinline]] static int protect_in_any_thread(lua_State* lua, int argument_count, int wanted,
                                                   Value handler, std::intptr_t context,
                                                   ContinuationFunction continuation) {
    State& state = lua->state;
    const Yields yields = yields_with(lua, continuation);
    const std::size_t base = stack_of(lua).size() - count_of(argument_count) - 1;
    const std::uint64_t yield_count = lua->thread->yield_count;

    const auto make_call = [&] { call_top(lua, argument_count, wanted, yields); };
    const Outcome outcome = LUAPP_LIKELY(!is_idle(lua)) ? protect(state, make_call, handler)
                                                        : protect_in(lua, make_call, handler);
    if (outcome.failed()) {
        stack_of(lua).resize(state, base);
        push(lua, outcome.error);
    }
    if (yields == Yields::allowed && (outcome.failed() || lua->thread->yield_count != yield_count)) {
        interrupt(lua,
                  {continuation, context, outcome.failed() ? outcome.status : Status::yielded, std::nullopt});
    }
    return code_of(outcome.status);
}

LUAPP_API_FROM_53 void lua_callk(lua_State* lua, int argument_count, int wanted, std::intptr_t context,
                                 ContinuationFunction continuation) {
    if (!is_usual_call_from_outside(lua, argument_count, wanted))
        return call_in_any_thread(lua, argument_count, wanted, context, continuation);
    const Outcome outcome = call_from_outside(lua, count_of(argument_count), wanted, nil);
    if (outcome.failed()) unwind(lua->state, outcome);
}

LUAPP_API_FROM_53 int lua_pcallk(lua_State* lua, int argument_count, int wanted, int handler_index,
                                 std::intptr_t context, ContinuationFunction continuation) {
    const Value handler = handler_index != 0 ? peek(lua, handler_index) : nil;
    if (!is_usual_call_from_outside(lua, argument_count, wanted))
        return protect_in_any_thread(lua, argument_count, wanted, handler, context, continuation);
    const Outcome outcome = call_from_outside(lua, count_of(argument_count), wanted, handler);
    if (outcome.failed()) push(lua, outcome.error);
    return code_of(outcome.status);
}

LUAPP_API int lua_error(lua_State* lua) { raise(lua->state, peek(lua, -1)); }

LUAPP_API_FROM_53 int lua_yieldk(lua_State* lua, int count, std::intptr_t context,
                                 ContinuationFunction continuation) {
    State& state = lua->state;
    if (!can_be_interrupted(lua)) {
        raise_here(
            state, "attempt to yield %s",
            lua->thread == state.main_thread ? "from outside a coroutine" : "across a C-call boundary");
    }
    const Continuation next{continuation, context, Status::yielded, count_of(count)};
    Interruption& interruption = *stack_of(lua).interruption;
    if (!interruption.is_deferred) interrupt(lua, next);
    interruption.next = next;
    return 0;
}

LUAPP_API_FROM_53 int lua_isyieldable(lua_State* lua) { return static_cast<int>(is_yieldable(lua->thread)); }

LUAPP_API lua_State* lua_newthread(lua_State* lua) {
    State& state = lua->state;
    Thread* thread = new_thread(state, nil);
    lua_State* created = lua_state_of(state, thread);
    thread->hook = lua->thread->hook.inherited();
    if constexpr (api_dialect.has_function_environments())
        pass_on_environment(lua, globals_index, value_of(thread));
    push_new(lua, value_of(thread));
    return created;
}

LUAPP_API_FROM_54 int lua_resume(lua_State* lua, lua_State* /*from*/, int argument_count, int* result_count) {
    const std::span<Value> arguments = plain_stack_of(lua).pop(count_of(argument_count));
    Thread* coroutine = coroutine_of(lua);
    prepare_to_resume(lua, coroutine);
    const Resumed resumed = resume(lua->state, coroutine, arguments);
    *result_count = push_results(lua, resumed.results);
    if (resumed.status != Status::yielded && lua->outer_stack.has_hidden_values() &&
        (coroutine->status == ThreadStatus::finished || coroutine->status == ThreadStatus::failed)) {
        lua->outer_stack.reveal(lua->state);
        if (resumed.status == Status::ok) *result_count = static_cast<int>(lua->outer_stack.size());
    }
    return code_of(resumed.status);
}

LUAPP_API int lua_status(lua_State* lua) {
    const Thread& thread = *coroutine_of(lua);
    if (thread.status == ThreadStatus::failed) return code_of(thread.failure.status);
    return code_of(thread.status == ThreadStatus::suspended ? Status::yielded : Status::ok);
}

LUAPP_API_FROM_54 int lua_closethread(lua_State* lua, [[maybe_unused]] lua_State* from) {
    if constexpr (api_dialect.coroutines_close_themselves()) {
        if (lua == from && lua->thread != lua->state.main_thread && lua->thread == lua->state.thread) {
            if (lua->thread->nesting.is_in_host)
                raise_at_caller(lua->state, "cannot close a coroutine across a C++ call");
            close_running_thread(lua->state);
        }
    }
    Thread* coroutine = coroutine_of(lua);
    const Outcome cause = coroutine != lua->thread ? close_thread(lua->state, coroutine) : Outcome{};
    return code_of(reset_thread(lua, cause));
}

LUAPP_API_ONLY_54 int lua_resetthread(lua_State* lua) { return lua_closethread(lua, nullptr); }

}  // namespace luapp::rt
