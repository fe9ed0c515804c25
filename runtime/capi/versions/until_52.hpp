// Modules among the globals, as Lua 5.1 and 5.2 register them.
#pragma once

#include "capi/abi.hpp"

namespace luapp::rt::layer {

/// Pushes the table of that module, which is made if it is neither loaded nor among the globals.
void push_module(lua_State* lua, const char* name);

LUAPP_API void luaL_openlib(lua_State* lua, const char* name, const Registration* functions,
                            int upvalue_count);

}  // namespace luapp::rt::layer
