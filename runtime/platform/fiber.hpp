// Switching between machine stacks.
#pragma once

#include <luapp/platform.hpp>

#include "platform/checkers.hpp"
#include "support/function_ref.hpp"

namespace luapp::rt {

/// Stands at the top of the memory that a fiber runs on, at a multiple of 16 bytes.
struct MachineStack {
    char* bottom;
    /// Only for ThreadSanitizer.
    void* sanitizer_fiber;

    std::size_t room() const {
        return static_cast<std::size_t>(reinterpret_cast<const char*>(this) - bottom);
    }
};

/// A computation that is not running.
struct Fiber;

/// Must begin with `fiber_started` and never return.
using FiberBody = void (*)(void* data);

/// Makes `fiber` call `body(data)` on `stack` when it is first switched to.
void prepare_fiber(Fiber& fiber, MachineStack& stack, FiberBody body, void* data);

}  // namespace luapp::rt

#ifdef __wasm__
#include "platform/web/switching.hpp"
#else
#include "platform/native/switching.hpp"
#endif
