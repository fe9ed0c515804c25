// Finding the C++ compiler for a target.
#pragma once

#include <cstdint>

#include "driver/options.hpp"

namespace luapp::driver {

struct Compiler {
    /// The last two bring their own linkers and tools.
    enum class Kind : std::uint8_t { gcc_or_clang, zig, emscripten };

    /// With the words that choose the target.
    Words command;
    Kind kind;
};

/// Fails if there is none, and says what to install.
Compiler find_compiler(const Options& options);

}  // namespace luapp::driver
