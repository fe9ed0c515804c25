// The statements of a graph: a call of an inline function for each node.
#pragma once

#include "emit/code.hpp"

namespace luapp::emit {

/// Declares what the statements need from the pool of the graph's module.
void declare_constants(const ssa::Graph& graph, Constants& constants);

/// The body of a C++ function in which `self`, the parameters `a0`, `a1`... and, for a loop, the frame `f`
/// and otherwise `caller` are defined. `entering` are the statements that come before those of the graph.
Code write_graph(Emission& emission, const ssa::Graph& graph, const std::vector<std::string>& entering);

/// Without a semicolon.
std::string direct_head(const std::string& symbol, const std::vector<ir::TypeSet>& parameters);

}  // namespace luapp::emit
