// Calling hooks.
#include "lib/hooks.hpp"

#include <utility>

#include "core/control/attention.hpp"
#include "core/control/thread.hpp"
#include "core/text/string.hpp"
#include "lib/debugger.hpp"
#include "lib/library_state.hpp"
#include "lib/variables.hpp"

namespace luapp::rt {
namespace {

bool wants(const State& state, HookMask event) {
    const Hook& hook = state.thread->hook;
    return (hook.mask & event) != 0 && !hook.is_running;
}

void call_lua_hook(State& state, HookEvent event, std::uint32_t line) {
    const std::array names{"call", "return", "line", "count",
                           state.dialect.tail_calls_are_levels() ? "tail return" : "tail call"};
    run_as_hook(state, [&] {
        call_with(state, state.thread->hook.function,
                  string_value(state, names[static_cast<std::size_t>(event)]),
                  line != no_line ? integer(line) : nil);
    });
}

void report_transfer(State& state, HookEvent event, const Transfer& transfer) {
    LibraryState& library = library_state(state);
    const Transfer* enclosing = std::exchange(library.transfer, &transfer);
    const Outcome outcome = intercept(state, [&] {
        with_roots(state, transfer.results, [&] { state.thread->hook.handler(state, event, no_line); });
    });
    library.transfer = enclosing;
    if (outcome.failed()) unwind(state, outcome);
}

void report_call(State& state, const Frame& frame, std::size_t argument_count) {
    report_transfer(state,
                    frame.caller.is_tail_call() && state.dialect.marks_tail_calls() ? HookEvent::tail_call
                                                                                    : HookEvent::call,
                    {&frame, 1, wrap(argument_count)});
}

Results report_return(State& state, Frame& frame, Results results) {
    state.frame = &frame;
    return with_list(state, values_of(state, results), {}, [&](std::span<Value> values) {
        const Transfer transfer{&frame, local_count(state, frame) + 1, wrap(values.size()), values};
        report_transfer(state, HookEvent::return_from_call, transfer);
        if (frame.caller.is_tail_call() && state.dialect.tail_calls_are_levels() && wants(state, on_return))
            report_transfer(state, HookEvent::tail_call, transfer);
        return results_of(state, values);
    });
}

bool starts_a_line(const DebugSite* previous, const DebugSite& site) {
    return previous == nullptr || previous->line != site.line || previous->pc >= site.pc;
}

}  // namespace

Transfer transfer_of(State& state, const Frame& frame) {
    const Transfer* transfer = library_state(state).transfer;
    return transfer != nullptr && transfer->frame == &frame ? *transfer : Transfer{};
}

void set_hook(State& state, Thread* thread, Value function, std::uint8_t mask, int period) {
    const bool removes = function.is_nil() || mask == 0;
    if (!removes && mask != on_count) {
        if (state.native_entry != enter_hooked_native && state.evaluator == nullptr)
            raise_without_debug_build(state, "a hook for lines or calls");
        state.run_hooked_native = run_hooked_native;
    }
    install_hook(state, *thread,
                 removes
                     ? Hook{.period = period}
                     : Hook{.handler = call_lua_hook, .function = function, .mask = mask, .period = period});
    write_barrier(state, thread, function);
}

void run_as_hook(State& state, FunctionRef<void()> body) {
    Hook& hook = state.thread->hook;
    Frame label{state.frame, nullptr, &hook_site, nullptr, 0};
    hook.is_running = true;
    const Outcome outcome = intercept(state, [&] {
        state.frame = &label;
        body();
    });
    hook.is_running = false;
    if (outcome.failed()) unwind(state, outcome);
}

Results run_hooked_native(Call& call) {
    State& state = call.state;
    if (wants(state, on_call)) report_call(state, call, call.count());
    return report_return_if_wanted(call, call.function->native(call));
}

Results report_return_if_wanted(Call& call, Results results) {
    return wants(call.state, on_return) ? report_return(call.state, call, results) : results;
}

Results enter_hooked_native(Caller caller, Function* self, Value* arguments, std::size_t count) {
    State& state = state_of(*self->pool->context);
    if (must_enter_slowly(state)) return enter_slowly(caller, self, arguments, count);
    Call call{{caller, self, nullptr, arguments, count}, state};
    state.frame = &call;
    return run_hooked_native(call);
}

void run_hooks(Frame& frame, const Site& site) {
    LUAPP_KEEP(luapp_show_stack);
    const auto* previous = static_cast<const DebugSite*>(frame.site);
    State& state = arrive(frame, site);
    Hook& hook = state.thread->hook;
    attend_if_due(state);
    if (LUAPP_LIKELY(hook.mask == 0)) return;
    if (previous == nullptr && wants(state, on_call))
        report_call(state, frame, frame.function->prototype->parameter_count);
    if (wants(state, on_count) && --hook.countdown <= 0) {
        hook.countdown = hook.period;
        hook.handler(state, HookEvent::count, no_line);
    }
    if (wants(state, on_line) && starts_a_line(previous, static_cast<const DebugSite&>(site))) {
        hook.handler(state, HookEvent::line, frame.function->pool->is_stripped ? no_line : site.line);
    }
}

Results run_return_hook(Frame& frame, const Site& site, Results results) {
    State& state = arrive(frame, site);
    return wants(state, on_return) ? report_return(state, frame, results) : results;
}

}  // namespace luapp::rt
