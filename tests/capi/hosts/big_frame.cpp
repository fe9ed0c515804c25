// An engine function with a 2 MB frame (fine on an 8 MB thread) called through the C API from a coroutine.
#include <cstdio>
#include <cstring>
#include <lua.hpp>
__attribute__((noinline)) static int work(lua_State*) {
    char scratch[2 << 20];
    memset(scratch, 0x55, sizeof scratch);
    asm volatile("" ::"r"(scratch) : "memory");
    return 0;
}
int main() {
    lua_State* L = luaL_newstate();
    luaL_openlibs(L);
    lua_register(L, "work", work);
    if (luaL_dostring(L,
                      "t = {} for i = 1, 1e5 do t[i] = {i} end coroutine.wrap(function() work() end)() "
                      "work() local s = 0 for i = 1, #t do s = s + t[i][1] end print(s)"))
        puts(lua_tostring(L, -1));
    lua_close(L);
    puts("end");
}
