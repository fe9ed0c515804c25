// From IR and guesses to a graph.
//
// The specialiser runs a function abstractly, once, in the order of its text. It turns guesses into guards,
// inlines, keeps new objects virtual and reuses loads as it goes, so each of these gains from the others.
// Loops are taken optimistically: what turns out not to hold at the end of one is noted, and the whole
// function is run again.
#pragma once

#include "opt/subject.hpp"
#include "ssa/graph.hpp"

namespace luapp::opt {

/// How much code a gain in speed is worth.
enum class Effort : std::uint8_t { frugal, generous };

/// For `--explain`.
struct Remark {
    ir::ModuleId module{};
    std::uint32_t line = 0;
    std::string text;
    /// A fault of ours, which cost only speed.
    bool is_fault = false;

    auto operator<=>(const Remark&) const = default;
};

struct Specialised {
    /// Empty if the code stays generic; a remark says why.
    std::optional<ssa::Graph> graph;
    std::vector<Remark> remarks;
};

/// The whole function, or only the loop with that header.
Specialised specialise(const Subject& subject, ssa::FunctionRef function, std::optional<ir::Pc> loop,
                       Effort effort);

/// What the function's specialised code demands of its arguments.
std::vector<TypeSet> parameter_types(const Subject& subject, ssa::FunctionRef function);

}  // namespace luapp::opt
