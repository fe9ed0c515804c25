// The IR as text, for `--dump ir` and for tests.
#pragma once

#include <string>

#include "ir/function.hpp"

namespace luapp::ir {

std::string print(const Chunk& chunk);

/// One line without its end, such as `r2 = add r0, 1`.
std::string print(const Function& function, const Instruction& instruction);

}  // namespace luapp::ir
