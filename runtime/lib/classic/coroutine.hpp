// Where the classic versions may yield.
#pragma once

#include "core/state.hpp"

namespace luapp::rt::classic {

/// For a native that is about to `yield`, which knows only the rule and the words of later versions.
void check_yieldable(State& state);

}  // namespace luapp::rt::classic
