// Switching between machine stacks, with the notices that sanitizers need.
#pragma once

#include "core/stack.hpp"

#if defined(__has_feature)
#define LUAPP_HAS_FEATURE(name) __has_feature(name)
#else
#define LUAPP_HAS_FEATURE(name) 0
#endif
#if defined(__SANITIZE_ADDRESS__) || LUAPP_HAS_FEATURE(address_sanitizer)
#define LUAPP_ADDRESS_SANITIZER 1
#endif
#if defined(__SANITIZE_THREAD__) || LUAPP_HAS_FEATURE(thread_sanitizer)
#define LUAPP_THREAD_SANITIZER 1
#endif

/// Saves the callee-saved registers and the stack pointer in `*from`, and goes on from `to`.
extern "C" void luapp_switch_stack(void** from, void* to);

namespace luapp::rt {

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

/// Makes `fiber` call `body(data)` on `segment` when it is first switched to.
void prepare_fiber(Fiber& fiber, Segment& segment, FiberBody body, void* data);
/// Lets go of a prepared fiber that will not run again.
void discard_fiber(Fiber& fiber);

#if defined(LUAPP_ADDRESS_SANITIZER) || defined(LUAPP_THREAD_SANITIZER)
void fiber_started(Fiber& fiber);
void switch_fiber(Fiber& from, Fiber& to);
#else
inline void fiber_started(Fiber& /*fiber*/) {}
inline void switch_fiber(Fiber& from, Fiber& to) { luapp_switch_stack(&from.stack_pointer, to.stack_pointer); }
#endif

}  // namespace luapp::rt
