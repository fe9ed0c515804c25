// Where a profile has seen a value, what it saw takes the place of what is inferred.
#pragma once

#include "infer/solution.hpp"

namespace luapp::infer {

Guess sharpened(Solution& solution, ssa::FunctionRef function, profile::Point point, Guess inferred);

}  // namespace luapp::infer
