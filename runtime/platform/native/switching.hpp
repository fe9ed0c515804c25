// The rest of `fiber.hpp`, where code can set the stack pointer.
#pragma once

#include "platform/fiber.hpp"

/// Saves the callee-saved registers and the stack pointer in `*from`, and goes on from `to`.
extern "C" void luapp_switch_stack(void** from, void* to);
/// Saves them likewise, and calls `function(data)` on the `MachineStack` at `top`.
extern "C" void luapp_call_on_stack(void** from, void (*function)(const void*), const void* data, void* top);

namespace luapp::rt {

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

/// What a switch and the few calls that lead to it add to the stack, even unoptimised.
#ifdef _WIN32
inline constexpr std::size_t depth_of_switch = 1024;
#else
inline constexpr std::size_t depth_of_switch = 448;
#endif

/// Whether a fiber's frames may wait in a copy. Checkers cannot follow them there.
inline bool can_move_frames() { return !are_stacks_sanitized() && !is_under_valgrind(); }

/// Whether calls that take `in_use` bytes of stacks may go on in `more`.
inline bool can_calls_deepen(FunctionRef<std::size_t()> /*in_use*/, std::size_t /*more*/) { return true; }

#ifdef __linux__
void start_sanitized_fiber(Fiber& fiber);
void switch_sanitized_fiber(Fiber& from, Fiber& to);
void run_on_sanitized_stack(Fiber& caller, MachineStack& stack, FunctionRef<void()> body);
void discard_sanitized_fiber(MachineStack& stack);
#else
inline void start_sanitized_fiber(Fiber&) {}
inline void switch_sanitized_fiber(Fiber&, Fiber&) {}
inline void run_on_sanitized_stack(Fiber&, MachineStack&, FunctionRef<void()>) {}
inline void discard_sanitized_fiber(MachineStack&) {}
#endif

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

/// The same for what the fiber itself holds.
inline void release_fiber(Fiber& /*fiber*/) {}

}  // namespace luapp::rt
