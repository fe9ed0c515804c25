// Resuming, yielding and closing coroutines.
#include "core/control/thread.hpp"

#include <new>

#include "core/control/attention.hpp"
#include "core/control/call.hpp"
#include "core/control/closing.hpp"
#include "core/control/shared_stacks.hpp"
#include "core/text/string.hpp"
#include "core/userdata.hpp"

namespace luapp::rt {
namespace {

/// A little more than the reference interpreter reaches.
constexpr std::uint16_t max_resume_depth = 200;

/// All of a resume but the change of stacks.
LUAPP_INLINE void descend(State& state, Thread& thread) {
    Thread& resumer = *state.thread;
    resumer.status = ThreadStatus::normal;
    resumer.frame = state.frame;
    thread.status = ThreadStatus::running;
    thread.resumer = &resumer;
    thread.depth = static_cast<std::uint16_t>(resumer.depth + 1);
    state.thread = &thread;
    state.frame = thread.frame;
    set_stack_limit(state, thread);
}

/// Undoes `descend`, and returns the resumer.
LUAPP_INLINE Thread& ascend(State& state, Thread& thread, ThreadStatus status) {
    Thread& resumer = *thread.resumer;
    thread.status = status;
    thread.frame = state.frame;
    thread.resumer = nullptr;
    resumer.status = ThreadStatus::running;
    state.thread = &resumer;
    state.frame = resumer.frame;
    set_stack_limit(state, resumer);
    write_barrier(state, &thread);
    return resumer;
}

LUAPP_INLINE void switch_threads(State& state, Thread& from, Thread& to) {
    LUAPP_LIKELY(to.packed_size == 0) ? switch_fiber(from.fiber, to.fiber)
                                      : switch_to_packed(state, from, to);
}

LUAPP_INLINE bool can_make_way(State& state) {
    return LUAPP_LIKELY(state.thread->shared_segment == nullptr) || prepare_to_be_packed(state);
}

[[noreturn]] void finish(State& state, ThreadStatus status) {
    Thread& thread = *state.thread;
    // Only the frames of one that has failed are worth keeping, and only if there is room.
    if (thread.shared_segment != nullptr &&
        (status != ThreadStatus::failed || !prepare_to_be_packed(state))) {
        thread.shared_segment->occupant = nullptr;
        state.frame = nullptr;
    }
    switch_threads(state, thread, ascend(state, thread, status));
    __builtin_unreachable();
}

/// Runs `thread` until it yields or ends.
LUAPP_INLINE void run(State& state, Thread& thread) {
    descend(state, thread);
    switch_threads(state, *thread.resumer, thread);
}

void run_body(void* data) {
    State& state = *static_cast<State*>(data);
    Thread& thread = *state.thread;
    fiber_started(thread.fiber);
    const Value body = thread.body;
    thread.body = nil;
    // A shallow stack is cheaper to pack.
    Value first = thread.transfer.first();
    const auto call_body = [&](std::span<Value> arguments) { return call_yieldable(state, body, arguments); };
    thread.transfer = thread.transfer.count() <= 1
                          ? call_body({&first, thread.transfer.count()})
                          : with_list(state, values_of(state, thread.transfer), {}, call_body);
    finish(state, ThreadStatus::finished);
}

void run_closing(void* data) {
    State& state = *static_cast<State*>(data);
    fiber_started(state.thread->fiber);
    close_running_thread(state);
}

void drop_stack(State& state, Thread& thread) {
    give_up_stack(state, thread);
    thread.frame = nullptr;
    thread.innermost_catch = nullptr;
    thread.nesting = {};
    thread.hook.is_running = false;
}

/// False when there is no memory.
bool give_stack(State& state, Thread& thread, FiberBody body) {
    if (!can_make_way(state)) return false;
    thread.segment = take_first_segment(state, thread);
    if (thread.segment != nullptr) prepare_fiber(thread.fiber, *thread.segment, body, &state);
    return thread.segment != nullptr;
}

Outcome refusal(State& state, std::string_view reason) {
    return {Status::runtime_error, string_value(state, reason)};
}

/// For a thread that is not simply waiting to go on.
[[gnu::noinline]] Outcome make_ready(State& state, Thread& thread, FiberBody body) {
    if (thread.status == ThreadStatus::running || thread.status == ThreadStatus::normal) {
        if (!state.dialect.words_as_lua51()) return refusal(state, "cannot resume non-suspended coroutine");
        const bool is_normal = thread.status == ThreadStatus::normal && !state.dialect.words_as_luajit();
        return refusal(state,
                       is_normal ? "cannot resume normal coroutine" : "cannot resume running coroutine");
    }
    if (has_pushed_body(thread)) {
        thread.body = thread.pushed->varargs[--thread.pushed->vararg_count];
    } else if (thread.status == ThreadStatus::finished || thread.status == ThreadStatus::failed) {
        return refusal(state, "cannot resume dead coroutine");
    }
    if (state.thread->depth >= max_resume_depth) return refusal(state, "C stack overflow");
    return thread.status != ThreadStatus::suspended && give_stack(state, thread, body)
               ? Outcome{}
               : note_out_of_memory(state);
}

[[gnu::noinline]] Resumed conclude(State& state, Thread& thread) {
    if (thread.status == ThreadStatus::failed) return {thread.failure.status, thread.failure.error};
    drop_stack(state, thread);
    return {Status::ok, thread.transfer};
}

[[gnu::noinline]] Results conclude_then(State& state, Thread& thread, Sequel sequel) {
    const auto [status, results] = conclude(state, thread);
    return sequel(state, thread, status, results);
}

/// Natives reach this by tail calls, to resume and to yield alike. Both stacks then hold the same return
/// addresses, so that a switch does not spoil the processor's prediction of them.
[[gnu::noinline]] Results switch_then(State& state, Thread& thread, Thread& from, Thread& to, Sequel sequel) {
    switch_threads(state, from, to);
    if (LUAPP_UNLIKELY(thread.status == ThreadStatus::finished || thread.status == ThreadStatus::failed))
        return conclude_then(state, thread, sequel);
    return sequel(state, thread, Status::yielded, thread.transfer);
}

LUAPP_INLINE bool is_ready(State& state, const Thread& thread) {
    return thread.status == ThreadStatus::suspended && state.thread->depth < max_resume_depth &&
           can_make_way(state);
}

[[gnu::noinline]] Results start_then(State& state, Thread& thread, Sequel sequel) {
    if (const Outcome outcome = make_ready(state, thread, run_body); outcome.failed())
        return sequel(state, thread, outcome.status, outcome.error);
    descend(state, thread);
    return switch_then(state, thread, *thread.resumer, thread, sequel);
}

}  // namespace

Thread* new_thread(State& state, Value body) {
    auto* thread = allocate_object<Thread>(state, Kind::thread, sizeof(Thread));
    const Object header = *thread;
    new (thread) Thread{};
    static_cast<Object&>(*thread) = header;
    if (state.main_thread != nullptr && state.main_thread->companion != nullptr)
        thread->extra_space = *static_cast<ExtraSpace*>(state.main_thread->companion->bytes());
    thread->hook = state.thread->hook.inherited();
    restart(state, thread, body);
    register_release(state, thread);
    return thread;
}

void restart(State& state, Thread* finished, Value body) {
    finished->status = body.is_nil() ? ThreadStatus::finished : ThreadStatus::fresh;
    finished->body = body;
    write_barrier(state, finished, body);
}

Results resume_then(State& state, Thread& thread, Results arguments, Sequel sequel) {
    thread.transfer = arguments;
    if (LUAPP_UNLIKELY(!is_ready(state, thread))) return start_then(state, thread, sequel);
    descend(state, thread);
    return switch_then(state, thread, *thread.resumer, thread, sequel);
}

Results yield(State& state, Results values) {
    Thread& thread = *state.thread;
    if (LUAPP_UNLIKELY(!is_yieldable(&thread))) {
        raise_here(state, "attempt to yield %s",
                   &thread == state.main_thread ? "from outside a coroutine" : "across a C-call boundary");
    }
    if (!can_make_way(state)) raise_out_of_memory(state);
    thread.transfer = values;
    ++thread.yield_count;
    return switch_then(state, thread, thread, ascend(state, thread, ThreadStatus::suspended),
                       [](State&, Thread&, Status, Results passed) { return passed; });
}

bool is_yieldable(const Thread* thread) { return thread->nesting.unyieldable_calls == 0; }

void fail_running_thread(State& state, Outcome failure) {
    state.thread->failure = failure;
    finish(state, ThreadStatus::failed);
}

Outcome close_thread(State& state, Thread* thread) {
    // The pending values are not on the stack, so their handlers can start on a fresh one.
    drop_stack(state, *thread);
    if (!thread->closing.empty()) {
        thread->status = ThreadStatus::fresh;
        const Outcome outcome = make_ready(state, *thread, run_closing);
        if (outcome.failed()) {
            thread->failure = outcome;
            thread->closing.clear();
        } else {
            run(state, *thread);
            drop_stack(state, *thread);
        }
    }
    const Outcome outcome = thread->failure;
    thread->failure = {};
    if (thread->pushed != nullptr) thread->pushed->vararg_count = 0;
    restart(state, thread, nil);
    return outcome;
}

void close_running_thread(State& state) {
    Thread& thread = *state.thread;
    ++thread.nesting.unyieldable_calls;
    thread.failure = close_after(state, 0, thread.failure, nil);
    thread.transfer = no_results;
    finish(state, thread.failure.failed() ? ThreadStatus::failed : ThreadStatus::finished);
}

void release_thread(State& state, Thread* thread) {
    give_up_stack(state, *thread);
    thread->closing.release();
}

}  // namespace luapp::rt
