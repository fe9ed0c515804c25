// Calling the host's functions from Lua.
#pragma once

#include "core/control/call.hpp"

namespace luapp::detail {

/// Runs `function`, which came from `make_function`, within the running native. For the accessor of a field,
/// `field` is the name that messages give.
rt::Results run_callback(rt::State& lua, rt::Function* function, std::span<const rt::Value> arguments,
                         const rt::String* field = nullptr);

}  // namespace luapp::detail
