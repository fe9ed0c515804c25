/* What crossing the C API costs, in nanoseconds for each operation. It builds with any Lua from 5.1 on. */
#include <lauxlib.h>
#include <lua.h>
#include <lualib.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

typedef struct {
    double x, y, z;
} Vec;
static double now(void) {
    struct timespec t;
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &t);
    return t.tv_sec * 1e9 + t.tv_nsec;
}
static int add(lua_State* L) {
    lua_pushnumber(L, luaL_checknumber(L, 1) + luaL_checknumber(L, 2));
    return 1;
}
static int getx(lua_State* L) {
    lua_pushnumber(L, ((Vec*)luaL_checkudata(L, 1, "Vec"))->x);
    return 1;
}
static int vindex(lua_State* L) {
    Vec* v = (Vec*)lua_touserdata(L, 1);
    const char* k = lua_tostring(L, 2);
    lua_pushnumber(L, k[0] == 'x' ? v->x : k[0] == 'y' ? v->y : v->z);
    return 1;
}
static int gc(lua_State* L) {
    (void)L;
    return 0;
}
static int make(lua_State* L, const char* type) {
    Vec* v = (Vec*)lua_newuserdata(L, sizeof(Vec));
    v->x = lua_tonumber(L, 1);
    v->y = lua_tonumber(L, 2);
    v->z = lua_tonumber(L, 3);
    luaL_getmetatable(L, type);
    lua_setmetatable(L, -2);
    return 1;
}
static int newvec(lua_State* L) { return make(L, "Vec"); }
static int newfvec(lua_State* L) { return make(L, "FVec"); }
static int newgvec(lua_State* L) { return make(L, "GVec"); }

static int N = 2000000;
static void script(lua_State* L, const char* name) {
    lua_getfield(L, 1, name);
    lua_pushinteger(L, N);
    lua_call(L, 1, 0);
}
static void c_calls_lua(lua_State* L, const char* how) {
    lua_getfield(L, 1, "add");
    int ref = luaL_ref(L, LUA_REGISTRYINDEX), safe = strstr(how, "pcall") != NULL;
    double s = 0;
    for (int i = 0; i < N; i++) {
        lua_rawgeti(L, LUA_REGISTRYINDEX, ref);
        lua_pushnumber(L, s);
        lua_pushnumber(L, 1);
        if (safe)
            lua_pcall(L, 2, 1, 0);
        else
            lua_call(L, 2, 1);
        s = lua_tonumber(L, -1);
        lua_pop(L, 1);
    }
    if (s != N) abort();
}
static void field(lua_State* L, const char* unused) {
    lua_getfield(L, 1, "object");
    for (int i = 0; i < N; i++) {
        lua_getfield(L, -1, "health");
        double h = lua_tonumber(L, -1);
        lua_pop(L, 1);
        lua_pushnumber(L, h + 1);
        lua_setfield(L, -2, "health");
    }
    lua_pop(L, 1);
}
static void element(lua_State* L, const char* unused) {
    lua_getfield(L, 1, "array");
    for (int i = 0; i < N; i++) {
        lua_rawgeti(L, -1, (i & 7) + 1);
        double h = lua_tonumber(L, -1);
        lua_pop(L, 1);
        lua_pushnumber(L, h + 1);
        lua_rawseti(L, -2, (i & 7) + 1);
    }
    lua_pop(L, 1);
}
static void resume(lua_State* L, const char* unused) {
    lua_State* co = lua_newthread(L);
    lua_getfield(L, 1, "yielder");
    lua_xmove(L, co, 1);
    for (int i = 0; i < N; i++) {
#if LUA_VERSION_NUM >= 504
        int n;
        if (lua_resume(co, L, 0, &n) != LUA_YIELD) abort();
        lua_pop(co, n);
#else
        if (lua_resume(co, 0) != LUA_YIELD) abort();
        lua_settop(co, 0);
#endif
    }
    lua_pop(L, 1);
}
int main(int argc, char** argv) {
    lua_State* L = luaL_newstate();
    luaL_openlibs(L);
    lua_register(L, "cadd", add);
    lua_register(L, "newvec", newvec);
    lua_register(L, "newfvec", newfvec);
    lua_register(L, "newgvec", newgvec);
    luaL_newmetatable(L, "Vec");
    lua_newtable(L);
    lua_pushcfunction(L, getx);
    lua_setfield(L, -2, "getx");
    lua_setfield(L, -2, "__index");
    luaL_newmetatable(L, "FVec");
    lua_pushcfunction(L, vindex);
    lua_setfield(L, -2, "__index");
    luaL_newmetatable(L, "GVec");
    lua_pushcfunction(L, gc);
    lua_setfield(L, -2, "__gc");
    lua_settop(L, 0);
    lua_getglobal(L, "require");
    lua_pushstring(L, "boundary_loops");
    lua_call(L, 1, 1);
    struct {
        const char* name;
        void (*run)(lua_State*, const char*);
    } cases[] = {{"lua_calls_c", script},        {"c_calls_lua", c_calls_lua},
                 {"c_pcalls_lua", c_calls_lua},  {"method", script},
                 {"index_field", script},        {"table_field_get_set", field},
                 {"table_int_get_set", element}, {"new_userdata", script},
                 {"new_userdata_gc", script},    {"resume", resume}};
    for (size_t c = 0; c < sizeof cases / sizeof *cases; c++) {
        double best = 1e99;
        if (argc > 1 && strcmp(argv[1], cases[c].name)) continue;
        for (int r = 0; r < 3; r++) {
            double t = now();
            cases[c].run(L, cases[c].name);
            t = now() - t;
            if (t < best) best = t;
        }
        printf("%s %.1f\n", cases[c].name, best / N);
    }
    lua_close(L);
}
