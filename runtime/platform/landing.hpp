// Leaving any number of calls at once, without unwinding them.
#pragma once

#include <csetjmp>

#include "platform/fiber.hpp"
#include "support/function_ref.hpp"

/// Calls `function(data)`. While that runs, switching to `*landing` makes this call return.
extern "C" void luapp_call_with_landing(void** landing, void (*function)(const void*), const void* data);

namespace luapp::rt {

// `run_with_landing` returns when `body` does, or when something under it calls `land`.
#ifdef LUAPP_SANITIZED_STACKS
/// Sanitizers follow only the C library's jumps.
using Landing = std::jmp_buf;

[[gnu::noinline]] inline void run_with_landing(Landing& landing, FunctionRef<void()> body) {
    if (_setjmp(landing) == 0) body();
}

/// Never called.
inline void run_with_landing_on(MachineStack& /*stack*/, Landing& /*landing*/, FunctionRef<void()> /*body*/) {
    __builtin_trap();
}

[[noreturn]] inline void land(Landing& landing) { _longjmp(landing, 1); }
#elif defined(__wasm__)
/// Only the innermost is ever landed on, so it needs no name.
struct Landing {};

[[gnu::noinline]] inline void run_with_landing(Landing& /*landing*/, FunctionRef<void()> body) {
    void* const own = read_stack_pointer();
    luapp_invoke_catching(body.function(), body.data());
    set_stack_pointer(own);
}

inline void run_with_landing_on(MachineStack& stack, Landing& landing, FunctionRef<void()> body) {
    Fiber caller;
    run_on_stack(caller, stack, [&] { run_with_landing(landing, body); });
}

[[noreturn]] LUAPP_INLINE void land(Landing& /*landing*/) { luapp_throw(); }
#else
using Landing = void*;

LUAPP_INLINE void run_with_landing(Landing& landing, FunctionRef<void()> body) {
    luapp_call_with_landing(&landing, body.function(), body.data());
}

/// Not if `are_stacks_sanitized`.
LUAPP_INLINE void run_with_landing_on(MachineStack& stack, Landing& landing, FunctionRef<void()> body) {
    luapp_call_on_stack(&landing, body.function(), body.data(), &stack);
}

[[noreturn]] LUAPP_INLINE void land(Landing& landing) {
    if (has_address_sanitizer()) forget_sanitized_calls();
    luapp_switch_stack(&landing, landing);
    __builtin_unreachable();
}
#endif

}  // namespace luapp::rt
