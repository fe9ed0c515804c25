// Errors as exceptions, for hosts that were written for Lua built as C++.
#pragma once

#include <cstdint>

#include "support/function_ref.hpp"

namespace luapp::rt {

/// It is there if the program was linked as `luapp-c++`.
struct Exceptions {
    enum class Ending : std::uint8_t { returned, left, threw };

    Ending (*run)(FunctionRef<void()> body);
    /// Throws what `run` reports as `left`.
    void (*leave)();
};

inline const Exceptions* linked_exceptions = nullptr;

inline bool errors_are_exceptions() { return linked_exceptions != nullptr; }

}  // namespace luapp::rt
