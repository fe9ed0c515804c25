// A host that is linked as the docs say can load a C module.
#include <lua.hpp>
int main() {
    lua_State* L = luaL_newstate();
    luaL_openlibs(L);
    return luaL_dostring(L,
                         "package.cpath = '/usr/lib/x86_64-linux-gnu/lua/5.4/?.so' "
                         "print(require('lfs').attributes('.', 'mode'))");
}
