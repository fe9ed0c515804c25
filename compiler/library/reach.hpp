// Which members of the standard library a program can get hold of.
#pragma once

#include <optional>
#include <vector>

#include <luapp/builtins.hpp>

#include "ir/program.hpp"

namespace luapp::library {

/// For each library, its table and then its members. None if it could be any. This is a proof, for a program
/// that has no code but its modules.
std::optional<std::vector<std::vector<rt::Builtin>>> reachable_members(const ir::Program& program);

}  // namespace luapp::library
