// Errors as exceptions, for hosts that were written for Lua built as C++.
#pragma once

#include <cstdint>

#include <luapp/platform.hpp>

#include "support/function_ref.hpp"

namespace luapp::rt {

/// It is there if the program was linked as `luapp-c++`.
struct Exceptions {
    enum class Ending : std::uint8_t { returned, left, threw };

    Ending (*run)(FunctionRef<void()> body);
    /// Throws what `run` reports as `left`.
    void (*leave)();
};

extern "C" LUAPP_OPTIONAL const Exceptions luapp_exceptions;

inline bool errors_are_exceptions() { return &luapp_exceptions != nullptr; }

}  // namespace luapp::rt
