// Switching between machine stacks, with the notices that sanitizers need.
#pragma once

#include <luapp/platform.hpp>

#include "support/checks.hpp"

/// Saves the callee-saved registers and the stack pointer in `*from`, and goes on from `to`.
extern "C" void luapp_switch_stack(void** from, void* to);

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
#ifdef LUAPP_ADDRESS_SANITIZER
    const void* stack_bottom;
    std::size_t stack_size;
    Fiber* entered_from;
#endif
#ifdef LUAPP_THREAD_SANITIZER
    void* sanitizer_fiber;
#endif
};

/// Must begin with `fiber_started` and never return.
using FiberBody = void (*)(void* data);

/// Makes `fiber` call `body(data)` on `stack` when it is first switched to.
void prepare_fiber(Fiber& fiber, MachineStack& stack, FiberBody body, void* data);

#ifdef LUAPP_SANITIZED_STACKS
void fiber_started(Fiber& fiber);
void switch_fiber(Fiber& from, Fiber& to);
/// Lets go of the fiber that was prepared on `stack` and will not run again.
void discard_fiber(MachineStack& stack);
#else
inline void fiber_started(Fiber& /*fiber*/) {}
inline void switch_fiber(Fiber& from, Fiber& to) {
    luapp_switch_stack(&from.stack_pointer, to.stack_pointer);
}
inline void discard_fiber(MachineStack& /*stack*/) {}
#endif

}  // namespace luapp::rt
