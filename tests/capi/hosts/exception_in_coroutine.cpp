// The reference lets the exception pass, and luapp makes an error of it. Neither ends the process.
#include <cstdio>
#include <lua.hpp>
#include <stdexcept>

namespace {

bool fails(const char* script) {
    lua_State* lua = luaL_newstate();
    luaL_openlibs(lua);
    lua_register(lua, "throws", [](lua_State*) -> int { throw std::runtime_error("stray"); });
    try {
        return luaL_dostring(lua, script) != LUA_OK;
    } catch (const std::runtime_error&) {
        return true;
    }
}

}  // namespace

int main() {
    for (const char* script :
         {"throws()", "coroutine.wrap(throws)()", "coroutine.wrap(table.sort)({1, 2}, throws)",
          "coroutine.wrap(function() coroutine.wrap(throws)() end)()", "coroutine.wrap(os.time)()"})
        std::printf("%s: %s\n", script, fails(script) ? "fails" : "runs");
}
