// From IR to C++.
#pragma once

#include <string>
#include <vector>

#include "ir/program.hpp"

namespace luapp::emit {

struct Options {
    /// An identifier that keeps the symbols of separately compiled objects apart.
    std::string bundle_name = "program";
    /// Without it there is only generic code.
    bool specialise = true;
    /// Describe locals and active lines, and call the hooks. The chunks were lowered to match.
    bool debug = false;
};

enum class Tier : std::uint8_t {
    /// Calls into the runtime, one for each instruction: gains little from an optimiser.
    generic,
    /// Code that runs once and is long, or data: compile it as cheaply as possible.
    bulk,
    specialised,
};

/// A translation unit. Any number of fragments can also be joined into one.
struct Fragment {
    /// Unique, and safe as the stem of a file name.
    std::string name;
    Tier tier = Tier::generic;
    std::string text;
};

struct Output {
    std::vector<Fragment> fragments;
    /// For each module in order, the global name of its `extern const luapp::rt::ModuleImage`.
    std::vector<std::string> image_symbols;
    /// By Lua line, what was specialised or inlined and what was not: the text of `--explain`.
    std::string explanation;
    /// Lines for the user, about code that stayed generic only because the optimiser failed its own checks.
    std::string faults;
};

/// The same input gives the same bytes.
Output emit_program(const ir::Program& program, const Options& options);

/// The SSA form of every specialised function, for `--dump ssa`.
std::string dump_specialised(const ir::Program& program);

}  // namespace luapp::emit
