// Raising and catching errors.
#include "core/control/error.hpp"

#include <cstdio>

#include "core/control/call.hpp"
#include "core/control/catch.hpp"
#include "core/control/closing.hpp"
#include "core/text/string.hpp"

namespace luapp::rt {
namespace {

/// Ten times what the reference interpreter allows. Each level may add to an error's message, so runaway
/// recursion through `pcall` would take quadratic time to unwind.
constexpr std::uint32_t max_catch_depth = 2000;
/// A message handler that fails is called again for that error: at first as usual, then to no avail.
constexpr std::uint8_t handler_depth_for_overflow = 196;
constexpr std::uint8_t max_handler_depth = 216;

[[noreturn, gnu::cold]] void panic(State& state, Outcome outcome) {
    if (state.on_panic != nullptr) state.on_panic(state, outcome.error);
    std::fprintf(stderr, "PANIC: unprotected error in call to Lua API (%s)\n",
                 outcome.error.is_string() ? outcome.error.string()->data() : "error object is not a string");
    std::abort();
}

Value handle(State& state, Value handler, Value error) {
    std::uint8_t& depth = state.thread->nesting.message_handlers;
    if (++depth > max_handler_depth) raise_handler_error(state);
    if (depth == handler_depth_for_overflow) error = string_value(state, "C stack overflow");
    if (depth == 1) return call_with(state, handler, error);
    // A handler that cannot be called comes back here without entering a function, which would ask for stack.
    with_stack(state, 0, [&] { error = call_with(state, handler, error); });
    return error;
}

}  // namespace

void raise(State& state, Value error) {
    // As in Lua, this message stays a memory error when a program passes it on.
    if (error.is_identical_to(value_of(state.out_of_memory))) raise_out_of_memory(state);
    const CatchPoint* target = state.thread->innermost_catch;
    if (target != nullptr && !target->message_handler.is_nil())
        error = handle(state, target->message_handler, error);
    if (error.is_nil() && state.dialect.nil_errors_are_replaced())
        error = string_value(state, "<no error object>");
    unwind(state, {Status::runtime_error, error});
}

void unwind(State& state, Outcome outcome) {
    if (CatchPoint* target = state.thread->innermost_catch) {
        target->outcome.status = outcome.status;
        store(target->outcome.error, outcome.error);
        if (target->leave != nullptr) target->leave(state, *target);
        land(target->landing);
    }
    if (state.thread->resumer == nullptr) panic(state, outcome);
    fail_running_thread(state, outcome);
}

Outcome note_out_of_memory(State& state) {
    state.heap.headroom.use = Headroom::Use::held;
    request_full_collection(state);
    return {Status::memory_error, state.out_of_memory != nullptr ? value_of(state.out_of_memory) : nil};
}

void raise_out_of_memory(State& state) {
    // Generated code allocates without saying where it is.
    state.frame = nullptr;
    unwind(state, note_out_of_memory(state));
}

void raise_handler_error(State& state) {
    unwind(state, {Status::handler_error, string_value(state, "error in error handling")});
}

[[gnu::noinline]] Outcome recover(State& state, std::size_t kept, const CatchPoint& target) {
    Outcome outcome{target.outcome.status, load(target.outcome.error)};
    const Value handler = load(target.message_handler);
    if (state.thread->closing.size() > kept) outcome = close_after(state, kept, outcome, handler);
    if (outcome.status == Status::memory_error && state.collection_is_due) {
        with_roots(state, {&outcome.error, 1}, [&] { collect_as_due(state); });
    }
    return outcome;
}

Outcome attempt(State& state, FunctionRef<void()> body, Value message_handler) {
    CatchPoint target;
    return fails(state, target, body, message_handler) ? target.outcome : Outcome{};
}

Outcome intercept(State& state, FunctionRef<void()> body) {
    const CatchPoint* enclosing = state.thread->innermost_catch;
    return attempt(state, body, enclosing != nullptr ? enclosing->message_handler : nil);
}

Outcome protect(State& state, FunctionRef<void()> body, Value handler) {
    const Thread& thread = *state.thread;
    const std::size_t kept = thread.closing.size();
    if (can_enter_quickly(state)) return protect_from_outside(state, body, handler);
    CatchPoint target;
    const bool is_too_deep =
        thread.innermost_catch != nullptr && thread.innermost_catch->depth >= max_catch_depth;
    const auto unusual_start = [&] {
        if (is_too_deep) raise_here(state, "C stack overflow");
        with_stack(state, 0, body);
    };
    const bool is_usual = !is_too_deep && is_within(thread.segment, 0);
    return fails(state, target, LUAPP_LIKELY(is_usual) ? body : unusual_start, handler)
               ? recover(state, kept, target)
               : Outcome{};
}

}  // namespace luapp::rt
