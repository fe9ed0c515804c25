// What the gdb commands call in the program that they look at.
#pragma once

#include "core/state.hpp"

/// Prints the Lua stack or, for a level from 0 on, that function's locals. If the program stands in compiled
/// Lua code, `frame` and `site` say where; otherwise they are null.
extern "C" void luapp_show_stack(luapp::rt::State* state, luapp::rt::Frame* frame,
                                 const luapp::rt::Site* site, int level);
