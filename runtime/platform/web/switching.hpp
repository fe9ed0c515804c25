// The rest of `fiber.hpp`, for WebAssembly, where code can set only the pointer of the stack in memory.
//
// A switch to a fiber that waits is a call. A switch back unwinds to that call, and the next one rewinds. For
// that Binaryen's Asyncify pass rewrites the module, if it can make a coroutine.
#pragma once

#include "platform/fiber.hpp"
#include "platform/web/imports.hpp"

namespace luapp::rt {

struct Fiber {
    void* stack_pointer;
    FiberBody body;
    void* data;
    /// What unwinding has taken from the engine's stack.
    char* unwound;
    std::size_t unwound_size;
    std::size_t unwound_room;
    /// It has switched to another fiber, and its calls are still under way.
    bool is_below;
};

inline constexpr std::size_t depth_of_switch = 0;

/// Two that shared a stack could not both have calls under way.
constexpr bool can_move_frames() { return false; }

/// Whether calls that take `in_use` bytes of stacks may go on in `more`, which is zero for a message handler.
bool can_calls_deepen(FunctionRef<std::size_t()> in_use, std::size_t more);

LUAPP_INLINE void* read_stack_pointer() {
    void* pointer;
    asm volatile(".globaltype __stack_pointer, i32\nglobal.get __stack_pointer\nlocal.set %0"
                 : "=r"(pointer));
    return pointer;
}

LUAPP_INLINE void set_stack_pointer(void* pointer) {
    asm volatile(".globaltype __stack_pointer, i32\nlocal.get %0\nglobal.set __stack_pointer"
                 :
                 : "r"(pointer)
                 : "memory");
}

void switch_fiber(Fiber& from, Fiber& to);
void run_on_stack(Fiber& caller, MachineStack& stack, FunctionRef<void()> body);
void release_fiber(Fiber& fiber);

inline void fiber_started(Fiber& /*fiber*/) {}
inline void discard_fiber(MachineStack& /*stack*/) {}

}  // namespace luapp::rt
