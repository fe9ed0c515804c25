// Chooses what to specialise.
#pragma once

#include "opt/plan.hpp"
#include "opt/subject.hpp"

namespace luapp::opt {

/// Specialises the code that seems hottest, as far as a budget for the C++ compiler's time allows.
Plan optimised_plan(const Subject& subject);

}  // namespace luapp::opt
