// The plan of an `--instrument` build.
#pragma once

#include "opt/plan.hpp"
#include "opt/subject.hpp"

namespace luapp::opt {

/// Generic code with probes. They also tell what `optimised` does, and where its guesses fail.
Plan instrumented_plan(const Subject& subject, const Plan& optimised);

}  // namespace luapp::opt
