// Containers that scripts see in place. A view is an empty table, whose metatable holds the container's
// `Place`.
#pragma once

#include "host/host.hpp"

namespace luapp::detail {

/// The table itself or, for a view, a new one with its elements.
Table contents_of(const Table& table);

}  // namespace luapp::detail
