// What the name of a module may be, where it cannot be followed.
#pragma once

#include <set>
#include <string>
#include <string_view>
#include <vector>

#include "ir/program.hpp"

namespace luapp::modules {

/// What a name whose start is unknown may be, if the module computes that start from its own name.
std::vector<std::string> relatives_of(std::string module, std::string_view ending);

/// Its strings that look like "a.b".
std::set<std::string> dotted_names_in(const ir::Chunk& chunk);

}  // namespace luapp::modules
