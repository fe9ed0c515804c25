// Which integer keys belong in the array part of a table, and which in its hash part.
//
// Keys move only when a new one is added. A key that is cleared and set again goes back to its place, so a
// traversal that does that sees it once.
#pragma once

#include "core/tables/table.hpp"

namespace luapp::rt {

/// Any store under an integer key.
void set_integer_key(State& state, Table* table, Integer key, Value value);

}  // namespace luapp::rt
