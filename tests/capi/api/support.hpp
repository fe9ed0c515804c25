// What the tests of the C API share.
#pragma once

#include <string>

#include <lua.hpp>

#include "unit/catch.hpp"

class OpenState {
public:
    OpenState() { luaL_openlibs(lua); }
    OpenState(const OpenState&) = delete;
    OpenState& operator=(const OpenState&) = delete;
    ~OpenState() { lua_close(lua); }

protected:
    /// Leaves the chunk's results, or its error, on the stack.
    int run(const std::string& source) {
        const int status = luaL_loadbuffer(lua, source.data(), source.size(), "=test");
        return status != LUA_OK ? status : lua_pcall(lua, 0, LUA_MULTRET, 0);
    }

    /// Empties the stack, and returns its values as text.
    static std::string drain(lua_State* thread) {
        std::string text;
        for (int index = 1; index <= lua_gettop(thread); ++index) {
            const bool has_address = lua_type(thread, index) >= LUA_TTABLE;
            text += index > 1 ? " " : "";
            text += has_address ? lua_pushstring(thread, luaL_typename(thread, index))
                                : luaL_tolstring(thread, index, nullptr);
            lua_pop(thread, 1);
        }
        lua_settop(thread, 0);
        return text;
    }
    std::string drain() { return drain(lua); }

    /// The results or the error of a chunk in which `function` is called `f`.
    std::string with(lua_CFunction function, const std::string& source) {
        lua_register(lua, "f", function);
        run(source);
        return drain();
    }

    lua_State* const lua = luaL_newstate();
};
