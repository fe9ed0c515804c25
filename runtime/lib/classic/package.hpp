// Modules that are tables under dotted names among the globals, as `module` and `luaL_register` make them.
// Both functions are safepoints.
#pragma once

#include <string_view>

#include "core/state.hpp"

namespace luapp::rt::classic {

/// Makes the tables on the way that are missing. Null if something else is in the place of one.
Table* table_at_path(State& state, Table* root, std::string_view path);
/// The loaded module, or else the global table of that name, which then counts as loaded.
Table* table_of_module(State& state, std::string_view name);

}  // namespace luapp::rt::classic
