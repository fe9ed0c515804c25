// Removes the nodes and the parameters of blocks whose values nothing needs.
#pragma once

#include "ssa/graph.hpp"

namespace luapp::opt {

void remove_dead_code(ssa::Graph& graph);

}  // namespace luapp::opt
