// Checks what the back ends and the collector assume of the IR.
#pragma once

#include <optional>
#include <string>

#include "ir/function.hpp"

namespace luapp::ir {

/// Describes the first fault, if there is one: an index out of range, open results that nothing takes, or a
/// register that is read or counted as live while it may hold nothing valid.
std::optional<std::string> find_fault(const Chunk& chunk);

}  // namespace luapp::ir
