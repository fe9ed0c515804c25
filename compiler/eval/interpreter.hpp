// Runs the steps of a routine.
#pragma once

#include <luapp/objects.hpp>

namespace luapp::eval {

/// The entry of a `Routine` with that many registers.
rt::Entry entry_for(std::size_t register_count);

}  // namespace luapp::eval
