// The host, not the script, changes upvalues of compiled functions, as setfenv ports and sandboxes do.
#include <cstdio>
#include <cstring>
#include <lua.hpp>
static int poke(lua_State* L) {
    for (int i = 1; const char* name = lua_getupvalue(L, 1, i); ++i) {
        lua_pop(L, 1);
        if (!std::strcmp(name, lua_tostring(L, 2))) {
            lua_pushvalue(L, 3);
            lua_setupvalue(L, 1, i);
        }
    }
    return 0;
}
int main() {
    lua_State* L = luaL_newstate();
    luaL_openlibs(L);
    lua_register(L, "poke", poke);
    if (luaL_dostring(
            L,
            "local m = require 'rules'; print(m.price(1000)); print(pcall(m.run, 1000));"
            "print(pcall(poke, m.price, '_ENV', {rate = 7, math = {floor = function() return 1 end}}));"
            "print(m.price(1000), m.other())"))
        std::puts(lua_tostring(L, -1));
    lua_close(L);
}
