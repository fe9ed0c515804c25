// The metatable event behind each instruction.
#pragma once

#include <luapp/events.hpp>

#include "ir/sites.hpp"

namespace luapp::opt {

using ir::event_of;

constexpr const char* key_of(rt::Event event) { return rt::event_keys[ir::index_of(event)]; }

}  // namespace luapp::opt
