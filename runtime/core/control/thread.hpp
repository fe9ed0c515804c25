// Coroutines. Each runs on a stack of its own, so a yield crosses whatever lies between it and the resume.
#pragma once

#include <span>

#include "core/control/call.hpp"
#include "core/control/error.hpp"
#include "core/state.hpp"
#include "platform/fiber.hpp"

namespace luapp::rt {

struct CatchPoint;

enum class ThreadStatus : std::uint8_t { fresh, running, normal, suspended, finished, failed };

/// Numbered as in the C API.
enum class HookEvent : std::uint8_t { call, return_from_call, line, count, tail_call };
enum HookMask : std::uint8_t { on_call = 1, on_return = 2, on_line = 4, on_count = 8 };

/// What `debug.sethook` or `lua_sethook` has set. A new thread inherits it.
struct Hook {
    /// Calls one of the next two, with `is_running` set.
    void (*handler)(State& state, HookEvent event, std::uint32_t line) = nullptr;
    Value function = nil;
    void (*c_function)() = nullptr;
    std::uint8_t mask = 0;
    bool is_running = false;
    int period = 0;
    int countdown = 0;

    bool needs_tracing() const { return (mask & ~on_count) != 0; }
    /// As a new thread gets it.
    Hook inherited() const { return {handler, function, c_function, mask, false, period, period}; }
};

/// What a thread is in the middle of. Catching an error restores it.
struct Nesting {
    /// How many calls are under way that a yield may not cross.
    std::uint32_t unyieldable_calls;
    /// How many message handlers are running.
    std::uint8_t message_handlers;
    /// The stack is past its limit, for the sake of a message handler.
    bool has_overflowed;
    /// A host's callback is under way, whose frames cannot be abandoned.
    bool is_in_host;
};

/// Ends with the pointer that `lua_getextraspace` gives to the application.
using ExtraSpace = std::array<void*, alignof(Value) / sizeof(void*)>;

struct Thread : Object {
    ThreadStatus status;
    /// How many resumes are under way, this one's included.
    std::uint16_t depth;
    Nesting nesting;
    /// The innermost frame, while another thread runs. A thread that failed keeps its frames, for tracebacks.
    Frame* frame;
    Segment* segment;
    /// Null unless it shares its first segment: see `shared_stacks.hpp`. The size is zero while its frames
    /// are there.
    Segment* shared_segment;
    char* packed_frames;
    std::uint32_t packing_room;
    std::uint32_t packed_size;
    CatchPoint* innermost_catch;
    Thread* resumer;
    Fiber fiber;
    /// Of a fresh thread.
    Value body;
    /// Of a failed thread.
    Outcome failure;
    /// On their way into or out of the thread.
    Results transfer;
    Vector<Value> closing;
    Hook hook;
    /// The C API's side of this thread, kept alive with it; a store needs `write_barrier`.
    Userdata* companion;
    /// What the main thread's companion began with when this thread was made.
    ExtraSpace extra_space;
    /// In the companion: frames that only hold roots. The first holds what C code has pushed from outside.
    Frame* pushed;
    /// Tells C code whether a call of its own was interrupted.
    std::uint64_t yield_count;
};

/// C code gives a finished thread a new body by pushing it.
inline bool has_pushed_body(const Thread& thread) {
    return thread.status == ThreadStatus::finished && thread.pushed != nullptr &&
           thread.pushed->vararg_count > 0;
}

/// A nil body makes a finished thread, which `restart` can give one.
Thread* new_thread(State& state, Value body);
void restart(State& state, Thread* finished, Value body);

/// The values that pass from one thread to another.
LUAPP_INLINE Results passed(State& state, std::span<const Value> values) {
    if (values.empty()) return no_results;
    return values.size() == 1 ? load(values[0]) : results_of(state, values);
}

struct Resumed {
    /// `ok` when the body returned, `yielded`, or an error, which is then the only result.
    Status status;
    Results results;
};

/// Turns the parts of a `Resumed` into a native's results.
using Sequel = Results (*)(State& state, Thread& thread, Status status, Results results);
/// Resumes, and then runs `sequel`. Much faster if a native makes this its tail call. A thread that cannot be
/// resumed gives Lua's error for that, and stays as it is.
Results resume_then(State& state, Thread& thread, Results arguments, Sequel sequel);

LUAPP_INLINE Resumed resume(State& state, Thread* thread, std::span<Value> arguments) {
    const auto note_status = [](State& own, Thread& /*thread*/, Status status, Results results) {
        own.resumed_status = status;
        return results;
    };
    const Results given = arguments.empty() ? no_results : results_of(state, arguments);
    const Results results = resume_then(state, *thread, given, note_status);
    return {state.resumed_status, results};
}
/// Returns what the next resume passes. Raises if the running thread cannot yield.
Results yield(State& state, Results values);
bool is_yieldable(const Thread* thread);

/// Closes the pending variables of a thread that is neither running nor normal, and finishes it.
Outcome close_thread(State& state, Thread* thread);
/// Closes the running coroutine and returns to its resumer.
[[noreturn]] void close_running_thread(State& state);

/// Ends the running coroutine, leaving its frames as they are. For an error that nothing catches.
[[noreturn]] void fail_running_thread(State& state, Outcome failure);

/// For the collector.
void release_thread(State& state, Thread* thread);

inline Frame* innermost_frame(const State& state, const Thread* thread) {
    return thread == state.thread ? state.frame : thread->frame;
}

}  // namespace luapp::rt
