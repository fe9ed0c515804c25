// What a `--debug` build adds to a function, for `debug.getlocal`, `debug.setlocal` and hooks.
//
// In a function whose prototype has a `DebugInfo`, every site is a `DebugSite`, so `Frame::site` tells the
// current instruction, and with it the locals in scope. Such a function has no specialised code.
//
// A `hook` instruction is `run_hooks(frame, site)`. One comes first in the function, and one before each
// instruction that control can reach from another line or by a jump backwards. `run_hooks` compares its site
// with the frame's previous one: none is a call, and another line or no smaller an instruction is a new line.
// Each `return_values` passes its results through `run_return_hook`.
#pragma once

#include <luapp/context.hpp>

namespace luapp::rt {

struct DebugSite : Site {
    /// The position of the instruction in the function's IR.
    std::uint32_t pc;
};

struct LocalInfo {
    /// An offset into the pool's text; a zero ends the name.
    std::uint32_t name;
    /// In scope from the first of these instructions until just before the second.
    std::uint32_t from;
    std::uint32_t to;
    std::uint16_t reg;
    bool in_cell;
};

struct DebugInfo {
    /// In order of declaration, parameters first.
    List<LocalInfo> locals;
    /// The lines that have a `hook` instruction.
    List<std::uint32_t> active_lines;
};

/// Gives back `results`, which may have been moved or changed meanwhile.
Results run_return_hook(Frame& frame, const Site& site, Results results);

}  // namespace luapp::rt
