// Which members of the standard library a program can get hold of.
#pragma once

#include <vector>

#include <luapp/builtins.hpp>

#include "ir/program.hpp"

namespace luapp::library {

/// For each library, its table and then its members.
using Libraries = std::vector<std::vector<rt::Builtin>>;

Libraries all_members(const Dialect& dialect);
/// This is a proof, for a program that has no code but its modules.
Libraries reachable_members(const ir::Program& program);

}  // namespace luapp::library
