// Where a `--debug` build calls its hooks.
#pragma once

#include "ir/function.hpp"

namespace luapp::ir {

/// Puts a `hook` at `body_start`, and before each later instruction that control can reach from another line
/// or by a jump backwards. What comes before `body_start` only sets up the parameters.
void insert_hooks(Function& function, Pc body_start);

}  // namespace luapp::ir
