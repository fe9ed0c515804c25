// package: luapp-c++
// A host that links Lua built as C++ (Debian: -llua5.4-c++), where errors are exceptions.
#include <cstdio>
#include <lua.hpp>
#include <stdexcept>
struct Guard {
    ~Guard() { std::puts("guard released"); }
};
int main() {
    setvbuf(stdout, nullptr, _IONBF, 0);
    lua_State* L = luaL_newstate();
    luaL_openlibs(L);
    lua_register(L, "guarded", [](lua_State* S) {
        Guard guard;
        return luaL_error(S, "refused");
    });
    lua_register(L, "throws", [](lua_State* S) -> int {
        lua_pushliteral(S, "thrown");
        throw std::runtime_error("x");
    });
    (void)luaL_dostring(L, "return require 'rules'()");
    std::puts(lua_tostring(L, -1));
    lua_close(L);
}
