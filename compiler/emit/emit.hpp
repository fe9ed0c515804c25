// From IR to C++.
#pragma once

#include <string>
#include <vector>

#include "ir/program.hpp"
#include "opt/plan.hpp"

namespace luapp::emit {

struct Options {
    /// An identifier that keeps the symbols of separately compiled objects apart.
    std::string bundle_name = "program";

    /// Describe locals and active lines, and call the hooks. The chunks were lowered to match.
    bool debug = false;

    std::string recorder() const { return bundle_name + "_start_recording"; }
};

enum class Tier : std::uint8_t {
    /// Calls into the runtime, one for each instruction: gains little from an optimiser.
    generic,
    /// Code that runs once and is long, or data: compile it as cheaply as possible.
    bulk,
    specialised,
};

std::string_view name_of(Tier tier);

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
};

/// The same input gives the same bytes.
Output emit_program(const ir::Program& program, const opt::Plan& plan, const Options& options);

}  // namespace luapp::emit
