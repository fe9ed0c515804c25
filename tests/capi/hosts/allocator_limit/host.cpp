// An allocator that refuses to hand out more than 4 MB.
#include <cstdio>
#include <cstdlib>
#include <lua.hpp>
static size_t used;
static void* allocate(void*, void* block, size_t old, size_t size) {
    if (!block) old = 0;
    if (size > old && used + size - old > 4 << 20) return nullptr;
    used += size - old;
    if (size) return std::realloc(block, size);
    std::free(block);
    return nullptr;
}
int main() {
    lua_State* L = lua_newstate(allocate, nullptr);
    luaL_openlibs(L);
    (void)luaL_dostring(L, "return require 'rules'()");
    std::puts(lua_tostring(L, -1));
    lua_close(L);
}
