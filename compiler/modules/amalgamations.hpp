// Finds the modules that come from `package.preload`, as those of a library that was joined into one file do.
#pragma once

#include <deque>

#include "modules/source_unit.hpp"

namespace luapp::modules {

/// A guess, from the units that are first in line for each `require` that is sure to run.
std::vector<std::string> preloaded_modules(const std::deque<SourceUnit>& units);

}  // namespace luapp::modules
