// Which functions are specialised first, where no profile says.
#pragma once

#include "infer/guesses.hpp"

namespace luapp::opt {

/// Ranks a function by the work that it seems to do for its size, in a program small enough for its calls to
/// be followed.
double promise_by_calls(const infer::Flow& flow, const infer::Heat& heat);
/// The same for a large program, where what a function is made of tells more.
double promise_by_looks(const infer::Flow& flow, const infer::Heat& heat);

}  // namespace luapp::opt
