// How often each function seems to run, judged by the loops that its calls are in.
#pragma once

#include "infer/solution.hpp"

namespace luapp::infer {

/// In the order of `Solution::functions`.
std::vector<Heat> estimate_heat(Solution& solution);

}  // namespace luapp::infer
