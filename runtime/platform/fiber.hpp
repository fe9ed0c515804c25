// Switching between machine stacks, with the notices that sanitizers need.
#pragma once

#include <luapp/platform.hpp>

#include "platform/checkers.hpp"
#include "support/function_ref.hpp"

/// Saves the callee-saved registers and the stack pointer in `*from`, and goes on from `to`.
extern "C" void luapp_switch_stack(void** from, void* to);
/// Saves them likewise, and calls `function(data)` with the stack pointer at `top`.
extern "C" void luapp_call_on_stack(void** from, void (*function)(const void*), const void* data, void* top);

namespace luapp::rt {

/// Stands at the top of the memory that a fiber runs on, at a multiple of 16 bytes.
struct MachineStack {
    char* bottom;
    /// Only for ThreadSanitizer.
    void* sanitizer_fiber;
};

/// A computation that is not running.
struct Fiber {
    void* stack_pointer;
    /// The rest is for sanitizers.
    const void* stack_bottom;
    std::size_t stack_size;
    Fiber* entered_from;
#ifdef LUAPP_THREAD_SANITIZER
    void* sanitizer_fiber;
#endif
};

/// Must begin with `fiber_started` and never return.
using FiberBody = void (*)(void* data);

/// Makes `fiber` call `body(data)` on `stack` when it is first switched to.
void prepare_fiber(Fiber& fiber, MachineStack& stack, FiberBody body, void* data);

void start_sanitized_fiber(Fiber& fiber);
void switch_sanitized_fiber(Fiber& from, Fiber& to);
void run_on_sanitized_stack(Fiber& caller, MachineStack& stack, FunctionRef<void()> body);
void discard_sanitized_fiber(MachineStack& stack);

inline void fiber_started(Fiber& fiber) {
    if (are_stacks_sanitized()) start_sanitized_fiber(fiber);
}

inline void switch_fiber(Fiber& from, Fiber& to) {
    are_stacks_sanitized() ? switch_sanitized_fiber(from, to)
                           : luapp_switch_stack(&from.stack_pointer, to.stack_pointer);
}

/// An ordinary call, but for the stack. Only switches to other fibers and back may leave `body`.
LUAPP_INLINE void run_on_stack(Fiber& caller, MachineStack& stack, FunctionRef<void()> body) {
    are_stacks_sanitized() ? run_on_sanitized_stack(caller, stack, body)
                           : luapp_call_on_stack(&caller.stack_pointer, body.function(), body.data(), &stack);
}

/// Lets go of what was left on `stack` and will not run again.
inline void discard_fiber(MachineStack& stack) {
    if (are_stacks_sanitized()) discard_sanitized_fiber(stack);
}

}  // namespace luapp::rt
