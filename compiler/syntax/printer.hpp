// The syntax tree as indented text, for `--dump ast`.
#pragma once

#include <string>

#include "syntax/ast.hpp"

namespace luapp::syntax {

std::string print(const Tree& tree);

/// As a Lua literal on one line; a float always differs from an integer.
std::string print(const Constant& constant);

}  // namespace luapp::syntax
