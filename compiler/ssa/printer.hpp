// Graphs as text, for people and for tests.
#pragma once

#include <string>

#include "ssa/graph.hpp"

namespace luapp::ssa {

std::string describe(TypeSet types);

std::string describe(const Literal& literal);
std::string print(const ir::Program& program, const Graph& graph);

}  // namespace luapp::ssa
