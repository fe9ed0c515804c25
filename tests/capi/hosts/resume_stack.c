/* After lua_resume of a thread made by coroutine.create. liblua5.4: top 1, [1] number. */
#include <lauxlib.h>
#include <lua.h>
#include <lualib.h>
#include <stdio.h>
int main(void) {
    lua_State* L = luaL_newstate();
    luaL_openlibs(L);
    luaL_dostring(L, "return coroutine.create(function() coroutine.yield(42) end)");
    lua_State* co = lua_tothread(L, -1);
    int n;
    lua_pushvalue(co, 1); /* sol::coroutine pushes its own reference to the function */
    lua_resume(co, L, 0, &n);
    printf("results %d, top %d, [1] %s\n", n, lua_gettop(co), luaL_typename(co, 1));
    printf("lua_topointer == lua_tothread: %d\n", lua_topointer(L, -1) == (void*)co);
}
