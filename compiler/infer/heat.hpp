// How often each function seems to run, judged by the loops that its calls are in.
#pragma once

#include "infer/guesses.hpp"

namespace luapp::opt {

struct Heat {
    double calls = 0;
    /// Calls come from code that does not see who it calls, or from the function itself.
    bool is_called_from_anywhere = false;

    bool seems_to_run_once() const { return calls < 3; }
};

/// How many times an instruction that is nested in `depth` loops is taken to run.
double rounds_at(unsigned depth);

/// In the order of `Guesses::functions`.
std::vector<Heat> estimate_heat(Guesses& guesses);

}  // namespace luapp::opt
