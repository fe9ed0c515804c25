// Where a `--debug` build calls its hooks.
#pragma once

#include "ir/function.hpp"

namespace luapp::ir {

/// Puts a `hook` on exactly the edges where Lua has a line event, so that the runtime need not remember
/// lines. What comes before `body_start` only sets up the parameters.
void insert_hooks(Function& function, Pc body_start);

}  // namespace luapp::ir
