// The results of the library's functions on strings that are known, wholly or in part.
#pragma once

#include <span>

#include "survey/possibilities.hpp"
#include "survey/scratch_lua.hpp"

namespace luapp::survey {

/// No values if nothing can be said. Those after the last are unknown.
Values apply_text_function(ScratchLua& lua, rt::Builtin function, std::span<const Possibilities> arguments);

}  // namespace luapp::survey
