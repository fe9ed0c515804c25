// Checks that a graph is well formed, so that a fault shows here and not as C++ that fails to compile.
#pragma once

#include "ssa/graph.hpp"

namespace luapp::ssa {

/// Throws `std::logic_error` for the first fault.
void verify(const Graph& graph);

}  // namespace luapp::ssa
