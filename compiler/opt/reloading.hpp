// Takes values from the frame where it holds them as roots anyway. The C++ compiler would otherwise keep a
// second copy of each across calls, and spend much of its time and code on that.
#pragma once

#include "ssa/graph.hpp"

namespace luapp::opt {

void reload_roots(ssa::Graph& graph);

}  // namespace luapp::opt
