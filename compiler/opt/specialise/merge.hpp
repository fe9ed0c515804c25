// Where paths meet.
#pragma once

#include "opt/specialise/builder.hpp"

namespace luapp::opt {

/// Ends `paths`, of which there is at least one, and goes on with what holds on all of them.
void merge(Builder& builder, GuessPool& pool, std::vector<Path> paths);

}  // namespace luapp::opt
