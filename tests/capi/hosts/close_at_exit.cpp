// A state owned by a static object, and a script that calls os.exit.
#include <lua.hpp>
struct Owner {
    lua_State* L = luaL_newstate();
    ~Owner() { lua_close(L); }
} owner;
int main() {
    luaL_openlibs(owner.L);
    return luaL_dostring(owner.L, "io.write('bye\\n') os.exit(0)");
}
