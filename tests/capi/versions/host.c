/* A host that compiles with the headers of every version, and has no compiled scripts. */
#include <lauxlib.h>
#include <lua.h>
#include <lualib.h>
#include <stdio.h>
#include <string.h>

#ifdef LUA_JITLIBNAME
#include <luajit.h>
#endif

static void run(lua_State* lua, const char* source) {
    if (luaL_dostring(lua, source)) printf("failed: %s\n", lua_tostring(lua, -1));
    lua_settop(lua, 0);
}

static void trace(lua_State* lua, lua_Debug* record) {
    lua_getinfo(lua, "S", record);
    printf("%s:%d %s ", record->what, record->currentline, lua_getlocal(lua, record, 1));
}

static char dumped[4096];
static size_t dumped_size;

static int keep(lua_State* lua, const void* bytes, size_t size, void* data) {
    (void)lua, (void)data;
    if (bytes == NULL) return puts("end of dump") < 0;
    memcpy(dumped + dumped_size, bytes, size);
    dumped_size += size;
    return 0;
}

static void dump_and_load(lua_State* lua) {
    luaL_loadstring(lua, "print 'dumped'");
#if LUA_VERSION_NUM <= 502
    lua_dump(lua, keep, NULL);
#else
    lua_dump(lua, keep, NULL, 0);
#endif
    luaL_loadbuffer(lua, dumped, dumped_size, "dump");
    lua_call(lua, 0, 0);
}

#if LUA_VERSION_NUM == 501
static int complain(lua_State* lua) { return luaL_error(lua, "%s", (const char*)lua_touserdata(lua, 1)); }

static void use_own_globals(lua_State* lua) {
    char complaint[] = "protected";
    lua_State* thread = lua_newthread(lua);
    lua_newtable(thread);
    lua_replace(thread, LUA_GLOBALSINDEX);
    run(thread, "mine = print or 'sandboxed'");
    lua_getglobal(lua_newthread(thread), "mine");
    lua_getglobal(lua, "mine");
    printf("%s %s\n", lua_tostring(lua_tothread(thread, -1), -1), luaL_typename(lua, -1));
    printf("%d ", lua_cpcall(lua, complain, complaint));
    printf("%s %d\n", lua_tostring(lua, -1), lua_checkstack(lua, 9000));
}
#endif

static void open_some(lua_State* lua) {
#if LUA_VERSION_NUM == 501
    lua_pushcfunction(lua, luaopen_base);
    lua_call(lua, 0, 0);
    lua_pushcfunction(lua, luaopen_math);
    lua_call(lua, 0, 0);
#elif LUA_VERSION_NUM < 505
    luaL_requiref(lua, "_G", luaopen_base, 1);
    luaL_requiref(lua, "math", luaopen_math, 1);
#else
    luaL_openselectedlibs(lua, LUA_GLIBK | LUA_LOADLIBK | LUA_MATHLIBK, LUA_OSLIBK);
#endif
    run(lua, "print(type(math), type(coroutine), os, require and type(require 'os'))");
    lua_close(lua);
}

int main(void) {
    lua_State* lua = luaL_newstate();
    luaL_openlibs(lua);
#ifdef LUA_JITLIBNAME
    printf("%d\n", luaJIT_setmode(lua, 0, LUAJIT_MODE_ENGINE | LUAJIT_MODE_OFF));
#endif
    run(lua, "print(_VERSION, 6 / 2, type(jit), type(bit32), type(utf8), type(setfenv))");
    run(lua, "print(require 'probe'.shuffle(1, 2, 3, 4))");
    run(lua, "function twice(n)\n local m = n * 2\n return m\nend");
    lua_getglobal(lua, "twice");
    lua_pushinteger(lua, 4);
    lua_sethook(lua, trace, LUA_MASKLINE, 0);
    lua_call(lua, 1, 1);
    lua_sethook(lua, NULL, 0, 0);
    puts(lua_tostring(lua, -1));
    dump_and_load(lua);
#if LUA_VERSION_NUM == 501
    use_own_globals(lua);
#endif
    lua_close(lua);
    open_some(luaL_newstate());
    return 0;
}
