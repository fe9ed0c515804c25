/* A module that calls what differs between the versions of the API. It compiles with the headers of each. */
#define LUA_COMPAT_MODULE
#include <lauxlib.h>
#include <lua.h>
#include <lualib.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static void set_integer(lua_State* lua, const char* key, lua_Integer number) {
    lua_pushinteger(lua, number);
    lua_setfield(lua, -2, key);
}

static void set_text(lua_State* lua, const char* key, const char* text) {
    lua_pushstring(lua, text);
    lua_setfield(lua, -2, key);
}

static int numbers(lua_State* lua) {
    lua_pushinteger(lua, lua_tointeger(lua, 1));
    lua_pushnumber(lua, lua_tonumber(lua, 1));
    lua_pushfstring(lua, "%f %d%%", lua_tonumber(lua, 1), 7);
    return 3;
}

static int checked_integer(lua_State* lua) {
    lua_pushinteger(lua, luaL_checkinteger(lua, 1) + 1);
    return 1;
}

static int shuffle(lua_State* lua) {
    lua_insert(lua, 1);
    lua_remove(lua, 2);
    lua_replace(lua, -3);
    return lua_gettop(lua);
}

static int element(lua_State* lua) {
    const int key = (int)luaL_checkinteger(lua, 2);
    lua_rawseti(lua, 1, key);
    lua_rawgeti(lua, 1, key);
    lua_pushinteger(lua, luaL_getmetafield(lua, 1, "kind"));
    return 3;
}

static int count_up(lua_State* lua) {
    lua_pushinteger(lua, lua_tointeger(lua, lua_upvalueindex(2)) + lua_tointeger(lua, lua_upvalueindex(1)));
    lua_pushvalue(lua, -1);
    lua_replace(lua, lua_upvalueindex(2));
    lua_pushinteger(lua, lua_type(lua, lua_upvalueindex(3)));
    return 2;
}

static int counter(lua_State* lua) {
    lua_pushcclosure(lua, count_up, 2);
    return 1;
}

static int through_registry(lua_State* lua) {
    const int reference = luaL_ref(lua, LUA_REGISTRYINDEX);
    lua_rawgeti(lua, LUA_REGISTRYINDEX, reference);
    luaL_unref(lua, LUA_REGISTRYINDEX, reference);
    lua_setglobal(lua, "from_c");
    lua_getglobal(lua, "from_c");
    return 1;
}

/* Also tells how many slots the buffer took at first, and whether it left any behind. */
static int repeat(lua_State* lua) {
    luaL_Buffer buffer;
    lua_Integer round;
    int slots;
    luaL_buffinit(lua, &buffer);
    slots = lua_gettop(lua) - 2;
    for (round = luaL_checkinteger(lua, 2); round > 0; --round) {
        luaL_addchar(&buffer, '<');
        lua_pushvalue(lua, 1);
        luaL_addvalue(&buffer);
        luaL_addstring(&buffer, "|");
        if (round % 1000 == 0) {
            *luaL_prepbuffer(&buffer) = '!';
            luaL_addsize(&buffer, 1);
        }
    }
    luaL_pushresult(&buffer);
    lua_pushinteger(lua, slots);
    lua_pushinteger(lua, lua_gettop(lua));
    return 3;
}

static int box(lua_State* lua) {
    lua_newuserdata(lua, 3);
    luaL_newmetatable(lua, "probe.box");
    lua_setmetatable(lua, -2);
    lua_pushvalue(lua, 1);
#if LUA_VERSION_NUM == 501
    lua_setfenv(lua, -2);
    lua_getfenv(lua, -1);
#else
    lua_setuservalue(lua, -2);
    lua_getuservalue(lua, -1);
#endif
    return 2;
}

static int protected_call(lua_State* lua) {
    const int status = lua_pcall(lua, 0, 0, 1);
    lua_pushboolean(lua, status == LUA_ERRRUN);
    lua_pushboolean(lua, status == LUA_ERRERR);
    lua_pushboolean(lua, luaL_loadfile(lua, "absent.lua") == LUA_ERRFILE);
    lua_remove(lua, -2);
    return 3;
}

static int describe_level(lua_State* lua) {
    struct {
        lua_Debug record;
        int guard;
    } place;
    place.guard = 0;
    if (!lua_getstack(lua, (int)luaL_checkinteger(lua, 1), &place.record)) return 0;
    lua_getinfo(lua, "Slnu", &place.record);
    lua_newtable(lua);
    set_text(lua, "what", place.record.what);
    set_text(lua, "name", place.record.name);
    set_text(lua, "file", place.record.short_src);
    set_integer(lua, "line", place.record.currentline);
    set_integer(lua, "first", place.record.linedefined);
    set_integer(lua, "last", place.record.lastlinedefined);
    set_integer(lua, "guard", place.guard);
#if LUA_VERSION_NUM > 501
    lua_getinfo(lua, "t", &place.record);
    set_integer(lua, "tail", place.record.istailcall != 0);
    set_integer(lua, "parameters", place.record.nparams);
#endif
    return 1;
}

static int suspend(lua_State* lua) { return lua_yield(lua, lua_gettop(lua)); }

/* Returns the status and the values of one resume. */
static int resume(lua_State* lua) {
    lua_State* thread = lua_tothread(lua, 1);
    int count = lua_gettop(lua) - 1;
    lua_xmove(lua, thread, count);
#if LUA_VERSION_NUM == 501
    lua_pushinteger(lua, lua_resume(thread, count));
    count = lua_gettop(thread);
#elif LUA_VERSION_NUM < 504
    lua_pushinteger(lua, lua_resume(thread, lua, count));
    count = lua_gettop(thread);
#else
    lua_pushinteger(lua, lua_resume(thread, lua, count, &count));
#endif
    lua_xmove(thread, lua, count);
    return count + 1;
}

static int collector(lua_State* lua) {
#if LUA_VERSION_NUM < 505
    lua_gc(lua, LUA_GCSETPAUSE, 160);
    lua_pushinteger(lua, lua_gc(lua, LUA_GCSETPAUSE, 200));
#else
    lua_gc(lua, LUA_GCPARAM, LUA_GCPPAUSE, 200);
    lua_pushinteger(lua, lua_gc(lua, LUA_GCPARAM, LUA_GCPPAUSE, -1));
    lua_pushinteger(lua, lua_gc(lua, LUA_GCGEN));
    lua_pushinteger(lua, lua_gc(lua, LUA_GCINC));
#endif
#ifdef LUA_GCISRUNNING
    lua_pushinteger(lua, lua_gc(lua, LUA_GCISRUNNING, 0));
#endif
    lua_pushinteger(lua, lua_gc(lua, LUA_GCCOLLECT, 0));
    lua_pushboolean(lua, lua_gc(lua, LUA_GCCOUNT, 0) > 0);
    return lua_gettop(lua);
}

#if LUA_VERSION_NUM == 501

static int own_environment(lua_State* lua) {
    lua_getfield(lua, LUA_ENVIRONINDEX, "secret");
    lua_newuserdata(lua, 0);
    lua_getfenv(lua, -1);
    lua_pushboolean(lua, lua_rawequal(lua, -1, LUA_ENVIRONINDEX));
    lua_pushboolean(lua, lua_rawequal(lua, -2, LUA_GLOBALSINDEX));
    lua_remove(lua, 2);
    lua_remove(lua, 2);
    return 3;
}

static int confine(lua_State* lua) {
    lua_pushboolean(lua, lua_setfenv(lua, 1));
    return 1;
}

static int compare(lua_State* lua) {
    lua_pushboolean(lua, lua_equal(lua, 1, 2));
    lua_pushboolean(lua, lua_lessthan(lua, 1, 2));
    lua_pushinteger(lua, (lua_Integer)lua_objlen(lua, 1));
    return 3;
}

static int find_table(lua_State* lua) {
    lua_pushstring(lua, luaL_findtable(lua, 1, lua_tostring(lua, 2), 0));
    return 1;
}

static int file_state(lua_State* lua) {
    lua_pushstring(lua, *(FILE**)luaL_checkudata(lua, 1, LUA_FILEHANDLE) != NULL ? "open" : "closed");
    return 1;
}

#ifdef LUA_JITLIBNAME
static int extras(lua_State* lua) {
    int is_number = 0;
    lua_pushnumber(lua, lua_tonumberx(lua, 1, &is_number));
    lua_pushboolean(lua, is_number);
    lua_copy(lua, 2, 1);
    lua_pushboolean(lua, luaL_testudata(lua, 1, "probe.box") == NULL);
    lua_pushnumber(lua, *lua_version(lua));
    luaL_execresult(lua, 3 << 8);
    return lua_gettop(lua);
}
#else
static int close_scratch(lua_State* lua) {
    FILE** file = (FILE**)lua_touserdata(lua, 1);
    lua_pushinteger(lua, fclose(*file));
    *file = NULL;
    return 1;
}

static int scratch_file(lua_State* lua) {
    *(FILE**)lua_newuserdata(lua, sizeof(FILE*)) = tmpfile();
    luaL_getmetatable(lua, LUA_FILEHANDLE);
    lua_setmetatable(lua, -2);
    lua_newtable(lua);
    lua_pushcfunction(lua, close_scratch);
    lua_setfield(lua, -2, "__close");
    lua_setfenv(lua, -2);
    return 1;
}

/* As many modules do. */
void luaL_setfuncs(lua_State* lua, const luaL_Reg* functions, int upvalue_count) {
    luaL_openlib(lua, NULL, functions, upvalue_count);
}
#endif

#else

#if LUA_VERSION_NUM == 502
static int go_on(lua_State* lua) {
    int context = 0;
    lua_pushinteger(lua, lua_getctx(lua, &context));
#else
static int go_on(lua_State* lua, int status, lua_KContext context) {
    lua_pushinteger(lua, status);
#endif
    lua_pushinteger(lua, context);
    return lua_gettop(lua);
}

static int yield_and_go_on(lua_State* lua) { return lua_yieldk(lua, 1, -5, go_on); }

static int protect_and_go_on(lua_State* lua) {
    lua_pcallk(lua, 0, 1, 0, 9, go_on);
    return 1;
}

static int arithmetic(lua_State* lua) {
    static const int operations[] = {LUA_OPADD, LUA_OPSUB, LUA_OPMUL, LUA_OPDIV, LUA_OPMOD, LUA_OPPOW};
    int index;
    for (index = 0; index < 6; ++index) {
        lua_pushvalue(lua, 1);
        lua_pushvalue(lua, 2);
        lua_arith(lua, operations[index]);
    }
    lua_pushvalue(lua, 1);
    lua_arith(lua, LUA_OPUNM);
    return 7;
}

static int main_thread(lua_State* lua) {
    luaL_checkversion(lua);
    lua_rawgeti(lua, LUA_REGISTRYINDEX, LUA_RIDX_MAINTHREAD);
    return 1;
}

#endif

#if LUA_VERSION_NUM == 502
static int as_unsigned(lua_State* lua) {
    lua_pushunsigned(lua, luaL_checkunsigned(lua, 1));
    lua_pushunsigned(lua, luaL_optunsigned(lua, 3, 4));
    return 2;
}
#endif

#if LUA_VERSION_NUM == 505
static int external(lua_State* lua) {
    char* text = (char*)luaL_alloc(NULL, NULL, 0, LUA_N2SBUFFSZ);
    const unsigned size = lua_numbertocstring(lua, 1, text);
    lua_pushexternalstring(lua, text, size - 1, luaL_alloc, NULL);
    return 1;
}

static int close_self(lua_State* lua) { return lua_closethread(lua, lua); }
#endif

#define ROW(name) {#name, name},
/* clang-format off */
static const luaL_Reg functions[] = {
    ROW(numbers) ROW(checked_integer) ROW(shuffle) ROW(element) ROW(counter) ROW(through_registry) ROW(repeat)
    ROW(box) ROW(protected_call) ROW(describe_level) ROW(suspend) ROW(resume) ROW(collector)
#if LUA_VERSION_NUM == 501
    ROW(own_environment) ROW(confine) ROW(compare) ROW(find_table) ROW(file_state)
#else
    ROW(yield_and_go_on) ROW(protect_and_go_on) ROW(arithmetic) ROW(main_thread)
#endif
#ifdef LUA_JITLIBNAME
    ROW(extras)
#elif LUA_VERSION_NUM == 501
    ROW(scratch_file)
#elif LUA_VERSION_NUM == 502
    ROW(as_unsigned)
#elif LUA_VERSION_NUM == 505
    ROW(external) ROW(close_self)
#endif
    {NULL, NULL}};
/* clang-format on */

int luaopen_probe(lua_State* lua) {
#if LUA_VERSION_NUM == 501
    lua_newtable(lua);
    set_text(lua, "secret", "kept");
    lua_replace(lua, LUA_ENVIRONINDEX);
#endif
#if LUA_VERSION_NUM <= 502
    luaL_register(lua, "probe", functions);
#else
    luaL_newlib(lua, functions);
#endif
    return 1;
}
