// The coroutine library.
#include "core/control/error.hpp"
#include "core/control/thread.hpp"
#include "core/text/string.hpp"
#include "lib/arguments.hpp"
#include "lib/libraries.hpp"
#include "lib/natives.hpp"
#include "lib/traceback.hpp"

namespace luapp::rt {
namespace {

Thread* check_thread(const Call& call) {
    const Value value = argument(call, 1);
    if (LUAPP_UNLIKELY(!value.is_thread()))
        raise_unexpected_argument(call, 1, call.state.dialect.words_as_lua52() ? "coroutine" : "thread");
    return value.thread();
}

Thread* optional_thread(const Call& call) {
    return call.count() == 0 ? call.state.thread : check_thread(call);
}

Value new_coroutine(const Call& call) {
    return value_of(new_thread(call.state, value_of(check_function(call, 1))));
}

bool succeeded(Status status) { return status == Status::ok || status == Status::yielded; }

Results with_status(State& state, Thread& /*thread*/, Status status, Results results) {
    const Value success = boolean(succeeded(status));
    if (results.count() == 0) return success;
    return results.is_single() ? results_of(state, success, results.first())
                               : prepend(state, success, results);
}

Results coroutine_resume(Call& call) {
    Thread& thread = *check_thread(call);
    return resume_then(call.state, thread, passed(call.state, arguments_from(call, 2)), with_status);
}

[[noreturn, gnu::cold]] void propagate(State& state, Thread* thread, Outcome failure) {
    if (thread->status == ThreadStatus::failed && state.dialect.has_closing_values())
        failure = close_thread(state, thread);
    if (failure.status == Status::memory_error) raise_out_of_memory(state);
    raise(state, with_position(state, failure.error, 1));
}

Results unless_failed(State& state, Thread& thread, Status status, Results results) {
    if (!succeeded(status)) propagate(state, &thread, {status, results.first()});
    return results;
}

Results resume_wrapped(Call& call) {
    return resume_then(call.state, *call.upvalue(0).thread(), passed(call.state, call.arguments()),
                       unless_failed);
}

Results coroutine_yield(Call& call) { return yield(call.state, passed(call.state, call.arguments())); }

std::string_view status_name(const Thread* thread) {
    switch (thread->status) {
        case ThreadStatus::running: return "running";
        case ThreadStatus::normal: return "normal";
        case ThreadStatus::fresh:
        case ThreadStatus::suspended: return "suspended";
        default: return has_pushed_body(*thread) ? "suspended" : "dead";
    }
}

Results coroutine_status(Call& call) { return string_value(call.state, status_name(check_thread(call))); }

Results coroutine_isyieldable(Call& call) {
    State& state = call.state;
    return boolean(
        is_yieldable(state.dialect.isyieldable_takes_a_thread() ? optional_thread(call) : state.thread));
}

Results coroutine_close(Call& call) {
    State& state = call.state;
    const bool may_close_itself = state.dialect.coroutines_close_themselves();
    Thread* thread = may_close_itself ? optional_thread(call) : check_thread(call);
    if (may_close_itself && thread == state.thread) {
        if (thread == state.main_thread) raise_at_caller(state, "cannot close main thread");
        if (thread->nesting.is_in_host) raise_at_caller(state, "cannot close a coroutine across a C++ call");
        close_running_thread(state);
    }
    if (thread->status == ThreadStatus::running) raise_at_caller(state, "cannot close a running coroutine");
    if (thread->status == ThreadStatus::normal) raise_at_caller(state, "cannot close a normal coroutine");
    const Outcome outcome = close_thread(state, thread);
    return outcome.failed() ? results_of(state, boolean(false), outcome.error) : boolean(true);
}

}  // namespace

Results coroutine_create(Call& call) { return new_coroutine(call); }

Results coroutine_wrap(Call& call) {
    const Value thread = new_coroutine(call);
    return value_of(new_native(call.state, resume_wrapped, {&thread, 1}));
}

Results coroutine_running(Call& call) {
    State& state = call.state;
    return results_of(state, value_of(state.thread), boolean(state.thread == state.main_thread));
}

LUAPP_DEFINE_LIBRARY(coroutine, coroutine, LUAPP_COROUTINE_LIBRARY, new_library)

}  // namespace luapp::rt
