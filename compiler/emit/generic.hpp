// Generic code: a call into the runtime for each instruction.
#pragma once

#include "emit/code.hpp"

namespace luapp::emit {

Code emit_generic(Emission& emission, ssa::FunctionRef function);

}  // namespace luapp::emit
