// What the runtime is told about an instruction, by either back end: see `rt::Site`.
#pragma once

#include <span>
#include <string>

#include <luapp/events.hpp>

#include "ir/function.hpp"

namespace luapp::ir {

/// The names in a row, without the empty one that ends it.
std::string site_names(std::span<const ValueName> names);

}  // namespace luapp::ir
