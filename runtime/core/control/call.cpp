// Natives, lists of values, and calls from the runtime.
#include "core/control/call.hpp"

#include <algorithm>

#include "core/control/activation.hpp"
#include "core/control/thread.hpp"
#include "core/tables/metatable.hpp"

namespace luapp::rt {
namespace {

/// A list of up to this many values takes its room from the stack's reserve.
constexpr std::size_t max_unchecked_list = 64;
constexpr std::size_t max_short_call_chain = 15;

[[gnu::cold, gnu::noinline]] Results enter_watched_native(Caller caller, Function* self, Value* arguments,
                                                          std::size_t count) {
    State& state = state_of(*self->pool->context);
    if (must_enter_slowly(state)) return enter_slowly(caller, self, arguments, count);
    Call call{{caller, self, nullptr, arguments, count}, state};
    state.frame = &call;
    const bool is_hooked = state.thread->hook.needs_tracing() && state.run_hooked_native != nullptr;
    return (is_hooked ? state.run_hooked_native : self->native)(call);
}

Results enter_native(Caller caller, Function* self, Value* arguments, std::size_t count) {
    State& state = state_of(*self->pool->context);
    if (LUAPP_UNLIKELY(stack_pointer() < state.stack_limit))
        return enter_watched_native(caller, self, arguments, count);
    Call call{{caller, self, nullptr, arguments, count}, state};
    state.frame = &call;
    return self->native(call);
}

[[gnu::noinline]] Results with_unchecked_list(std::span<const Value> head, std::span<const Value> tail,
                                              FunctionRef<Results(std::span<Value>)> body) {
    const std::size_t size = head.size() + tail.size();
    auto* list = static_cast<Value*>(__builtin_alloca(size * sizeof(Value)));
    copy_values(tail, copy_values(head, list));
    return body({list, size});
}

[[gnu::noinline]] void grow_results(State& state, std::size_t count) {
    if (count > 2 * max_list_size) raise_out_of_memory(state);
    const std::size_t capacity = std::max(count, 2 * state.results_capacity);
    void* grown = std::realloc(state.results, capacity * sizeof(Value));
    if (grown == nullptr) raise_out_of_memory(state);
    state.results = static_cast<Value*>(grown);
    state.results_capacity = capacity;
}

[[noreturn]] void raise_not_callable(State& state, Value callee) {
    const auto name = callee_name(state.frame);
    const bool is_variable = name && name->kind != handler_kind && name->kind != iterator_kind;
    raise_named_type_error(state, "call", callee,
                           is_variable || state.dialect.call_errors_name_events() ? name : std::nullopt);
}

/// How many `__call` handlers it takes to get from `callee` to a function.
std::size_t call_chain_length(State& state, Value callee) {
    std::size_t length = 0;
    for (; !callee.is_function(); ++length) {
        const Value handler = handler_of(state, callee, Event::call);
        if (handler.is_nil() || (!handler.is_function() && !state.dialect.has_call_chains()))
            raise_not_callable(state, callee);
        if (length == max_short_call_chain && state.dialect.call_chains_are_short()) {
            raise_here(state, "'__call' chain too long");
        }
        if (length == max_list_size) raise_here(state, "stack overflow");
        callee = handler;
    }
    return length;
}

LUAPP_INLINE Results call_any(State& state, Value callee, std::span<Value> arguments) {
    Frame* const frame = state.frame;
    Results results =
        LUAPP_LIKELY(callee.is_function())
            ? callee.function()->entry(frame, callee.function(), arguments.data(), arguments.size())
            : call_object(state, callee, arguments);
    if (LUAPP_UNLIKELY(results.is_bounce())) results = settle(state, frame, results);
    state.frame = frame;
    return results;
}

}  // namespace

Function* new_native(State& state, Native native, std::span<const Value> upvalues) {
    auto* function =
        allocate_object<Function>(state, Kind::function, sizeof(Function) + upvalues.size_bytes());
    function->is_native = true;
    function->builtin = Builtin::none;
    function->upvalue_count = static_cast<std::uint8_t>(upvalues.size());
    function->entry = state.native_entry != nullptr ? state.native_entry : enter_native;
    function->native = native;
    function->pool = &state.native_pool;
    copy_values(upvalues, function->upvalues());
    return function;
}

std::span<Value> reserve_results(State& state, std::size_t count) {
    if (LUAPP_UNLIKELY(count > state.results_capacity)) grow_results(state, count);
    return {state.results, count};
}

Results results_of(State& state, std::span<const Value> values) {
    if (values.empty()) return no_results;
    const Value first = load(values[0]);
    copy_values(values.subspan(1), reserve_results(state, values.size()).data() + 1);
    return {first, values.size()};
}

Results prepend(State& state, Value first, Results rest) {
    const std::size_t count = rest.count();
    Value* results = reserve_results(state, count + 1).data();
    for (std::size_t index = count; index > 1; --index) store(results[index], load(results[index - 1]));
    store(results[1], rest.first());
    return {first, count + 1};
}

Results with_long_list(State& state, std::span<const Value> head, std::span<const Value> tail,
                       FunctionRef<Results(std::span<Value>)> body) {
    const std::size_t size = head.size() + tail.size();
    if (LUAPP_LIKELY(size <= max_unchecked_list)) return with_unchecked_list(head, tail, body);
    if (size > max_list_size) raise_here(state, "stack overflow");
    Results results = no_results;
    with_stack(state, size * sizeof(Value), [&] { results = with_unchecked_list(head, tail, body); });
    return results;
}

std::span<Value> resolve_call(State& state, Value callee, std::span<const Value> arguments) {
    const std::size_t length = call_chain_length(state, callee);
    const std::span<Value> list = reserve_results(state, length + 1 + arguments.size());
    copy_values(arguments, list.data() + length + 1);
    store(list[length], callee);
    for (std::size_t index = length; index > 0; --index) {
        store(list[index - 1], handler_of(state, load(list[index]), Event::call));
    }
    return list;
}

Results call_object(State& state, Value callee, std::span<Value> arguments) {
    Value handler = handler_of(state, callee, Event::call);
    std::span<const Value> head{&callee, 1};
    std::span<const Value> tail = arguments;
    if (LUAPP_UNLIKELY(!handler.is_function())) {
        const std::span<Value> list = resolve_call(state, callee, arguments);
        handler = list[0];
        head = list.subspan(1);
        tail = {};
    }
    Function* function = handler.function();
    return with_list(state, head, tail, [&](std::span<Value> copy) {
        Frame chain{state.frame, nullptr, &call_chain_site, copy.data(), copy.size() - arguments.size()};
        const Frame* caller = state.dialect.counts_extra_arguments() ? &chain : state.frame;
        return function->entry(caller, function, copy.data(), copy.size());
    });
}

Results call_yieldable(State& state, Value callee, std::span<Value> arguments) {
    return call_any(state, callee, arguments);
}

Results call(State& state, Value callee, std::span<Value> arguments) {
    std::uint32_t& unyieldable_calls = state.thread->nesting.unyieldable_calls;
    ++unyieldable_calls;
    const Results results = call_any(state, callee, arguments);
    --unyieldable_calls;
    return results;
}

Results call_handler(State& state, Value handler, std::span<Value> arguments) {
    const Frame* frame = state.frame;
    while (frame != nullptr && frame->function == nullptr) frame = frame->caller.frame();
    const bool is_from_lua = frame != nullptr && frame->site != nullptr;
    return LUAPP_LIKELY(is_from_lua) ? call_any(state, handler, arguments) : call(state, handler, arguments);
}

}  // namespace luapp::rt
