// Specialised code: the C++ functions around graphs, and the ways into them.
#pragma once

#include "emit/code.hpp"

namespace luapp::emit {

/// Empty if the function has only generic code and is not called directly.
Code emit_specialised(Emission& emission, ssa::FunctionRef function);

}  // namespace luapp::emit
