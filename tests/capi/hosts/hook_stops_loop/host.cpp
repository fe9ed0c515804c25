// A count hook as a budget, for a compiled module and for text loaded at run time.
#include <cstdio>
#include <initializer_list>
#include <lua.hpp>
int main() {
    lua_State* L = luaL_newstate();
    luaL_openlibs(L);
    lua_sethook(
        L,
        [](lua_State* S, lua_Debug*) {
            lua_pushliteral(S, "over budget");
            lua_error(S);
        },
        LUA_MASKCOUNT, 100000);
    for (const char* text :
         {"return require 'rules'()", "for i = 1, 50000000 do end return 'ran to the end'"}) {
        (void)luaL_dostring(L, text);
        std::puts(lua_tostring(L, -1));
    }
    lua_close(L);
}
