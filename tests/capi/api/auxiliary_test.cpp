// The auxiliary library.
#include <cerrno>
#include <cstdio>
#include <cstring>
#include <utility>

#include "capi/api/support.hpp"

TEST_CASE_METHOD(OpenState, "arguments are checked with Lua's messages") {
    const lua_CFunction check = [](lua_State* state) {
        static constexpr const char* modes[] = {"fast", "exact", nullptr};
        const lua_Integer count = luaL_checkinteger(state, 1);
        const int mode = luaL_checkoption(state, 2, "exact", modes);
        lua_pushfstring(state, "%I,%d,%f", count, mode, luaL_optnumber(state, 3, 0.5));
        return 1;
    };
    CHECK(with(check, "return f('3'), f(4.0, 'fast', 1)") == "3,1,0.5 4,0,1.0");
    CHECK(with(check, "f()") == "test:1: bad argument #1 to 'f' (number expected, got no value)");
    CHECK(with(check, "f(1.5)") == "test:1: bad argument #1 to 'f' (number has no integer representation)");
    CHECK(with(check, "f(1, 'slow')") == "test:1: bad argument #2 to 'f' (invalid option 'slow')");
    CHECK(with(check, "f(1, nil, io.stdin)") ==
          "test:1: bad argument #3 to 'f' (number expected, got FILE*)");
    CHECK(with(check, "local t = {m = f} t:m()") ==
          "test:1: calling 'm' on bad self (number expected, got table)");
    CHECK(with([](lua_State* state) { return luaL_error(state, "%d left", 3); }, "\nf()") ==
          "test:2: 3 left");
}

TEST_CASE_METHOD(OpenState, "a bad argument is named by whatever index was given") {
    const lua_CFunction check_top = [](lua_State* state) {
        return static_cast<int>(luaL_checkinteger(state, -1));
    };
    CHECK(with(check_top, "f {}") == "test:1: bad argument #-1 to 'f' (number expected, got table)");
    CHECK(with([](lua_State* state) { return luaL_argerror(state, 0, "none"); }, "f()") ==
          "test:1: bad argument #0 to 'f' (none)");
}

TEST_CASE_METHOD(OpenState, "impossible requests get Lua's messages") {
    const lua_CFunction format = [](lua_State* state) {
        lua_pushfstring(state, "%x", 1);
        return 1;
    };
    const lua_CFunction allocate = [](lua_State* state) {
        lua_newuserdatauv(state, SIZE_MAX, 0);
        return 1;
    };
    CHECK(with(format, "f()") == "invalid option '%x' to 'lua_pushfstring'");
    CHECK(with(allocate, "f()") == "memory allocation error: block too big");
}

TEST_CASE_METHOD(OpenState, "named metatables tell userdata apart") {
    CHECK(luaL_newmetatable(lua, "Gadget"));
    CHECK_FALSE(luaL_newmetatable(lua, "Gadget"));
    lua_settop(lua, 0);
    void* gadget = lua_newuserdata(lua, 1);
    luaL_setmetatable(lua, "Gadget");
    CHECK(luaL_testudata(lua, 1, "Gadget") == gadget);
    CHECK(luaL_testudata(lua, 1, LUA_FILEHANDLE) == nullptr);
    CHECK(luaL_getmetafield(lua, 1, "__index") == LUA_TNIL);
    CHECK(std::string(luaL_tolstring(lua, -1, nullptr)).starts_with("Gadget: 0x"));
    lua_settop(lua, 0);
    CHECK(with([](lua_State* state) { return luaL_checkudata(state, 1, "Gadget") != nullptr ? 1 : 0; },
               "f(io.stdout)") == "test:1: bad argument #1 to 'f' (Gadget expected, got FILE*)");
}

TEST_CASE_METHOD(OpenState, "a buffer outgrows itself while the collector runs") {
    luaL_Buffer buffer;
    std::string expected;
    luaL_buffinit(lua, &buffer);
    for (int number = 0; number < 100; ++number) {
        luaL_addchar(&buffer, '<');
        lua_pushinteger(lua, number);
        luaL_addvalue(&buffer);
        std::memset(luaL_prepbuffsize(&buffer, 50), '.', 50);
        luaL_addsize(&buffer, 50);
        luaL_buffsub(&buffer, 1);
        luaL_addgsub(&buffer, "a-b-", "-", "+>");
        expected += '<' + std::to_string(number) + std::string(49, '.') + "a+>b+>";
        lua_gc(lua, LUA_GCCOLLECT);
    }
    luaL_pushresult(&buffer);
    CHECK(drain() == expected);
}

TEST_CASE_METHOD(OpenState, "references are reused once they are free") {
    run("return nil, 'third', 'second', 'first'");
    const int first = luaL_ref(lua, LUA_REGISTRYINDEX);
    const int second = luaL_ref(lua, LUA_REGISTRYINDEX);
    luaL_unref(lua, LUA_REGISTRYINDEX, first);
    luaL_unref(lua, LUA_REGISTRYINDEX, LUA_NOREF);
    CHECK(luaL_ref(lua, LUA_REGISTRYINDEX) == first);
    CHECK(luaL_ref(lua, LUA_REGISTRYINDEX) == LUA_REFNIL);
    lua_rawgeti(lua, LUA_REGISTRYINDEX, first);
    lua_rawgeti(lua, LUA_REGISTRYINDEX, second);
    CHECK(drain() == "third second");
}

TEST_CASE_METHOD(OpenState, "a module's functions share their upvalues") {
    const lua_CFunction open = [](lua_State* state) {
        const lua_CFunction shared = [](lua_State* inner) {
            lua_pushvalue(inner, lua_upvalueindex(1));
            return 1;
        };
        const luaL_Reg functions[] = {{"a", shared}, {"b", shared}, {"later", nullptr}, {nullptr, nullptr}};
        luaL_checkversion(state);
        luaL_newlibtable(state, functions);
        lua_newtable(state);
        luaL_setfuncs(state, functions, 1);
        return 1;
    };
    luaL_requiref(lua, "pair", open, 1);
    run("return pair.a() == pair.b(), pair.later, require 'pair' == pair");
    CHECK(drain() == "table true false true");
}

TEST_CASE_METHOD(OpenState, "the io library takes a stream that C code has made") {
    const lua_CFunction open = [](lua_State* state) {
        auto* stream = static_cast<luaL_Stream*>(lua_newuserdata(state, sizeof(luaL_Stream)));
        stream->f = std::tmpfile();
        stream->closef = [](lua_State* inner) {
            std::fclose(static_cast<luaL_Stream*>(luaL_checkudata(inner, 1, LUA_FILEHANDLE))->f);
            errno = ENOENT;
            return luaL_fileresult(inner, 0, "mine");
        };
        luaL_setmetatable(state, LUA_FILEHANDLE);
        return 1;
    };
    CHECK(
        with(open, "local file = f() file:write('abc'):seek('set', 1) return file:read('a'), file:close()") ==
        "bc nil mine: No such file or directory 2");
}

TEST_CASE_METHOD(OpenState, "C code writes to and closes a stream of the io library") {
    const lua_CFunction finish = [](lua_State* state) {
        auto* stream = static_cast<luaL_Stream*>(luaL_checkudata(state, 1, LUA_FILEHANDLE));
        std::fputs("exit 3\n", stream->f);
        return std::exchange(stream->closef, nullptr)(state);
    };
    CHECK(with(finish, "local shell = io.popen('sh', 'w') return select(3, f(shell)), io.type(shell)") ==
          "3 closed file");
}
