// The stack, values, tables and the state itself.
#include <cstdint>

#include "capi/api/support.hpp"

TEST_CASE_METHOD(OpenState, "the stack is rearranged by index") {
    run("return 1, 2, 3, 4, 5");
    lua_rotate(lua, 2, -1);
    lua_insert(lua, 1);
    lua_copy(lua, -1, 2);
    lua_remove(lua, 3);
    lua_pushvalue(lua, 1);
    lua_settop(lua, 6);
    CHECK(lua_absindex(lua, -2) == 5);
    CHECK(lua_absindex(lua, LUA_REGISTRYINDEX) == LUA_REGISTRYINDEX);
    CHECK((lua_isnil(lua, 6) && lua_isnone(lua, 7)));
    CHECK(drain() == "2 5 4 5 2 nil");
}

TEST_CASE_METHOD(OpenState, "the stack grows on request, up to a limit") {
    REQUIRE(lua_checkstack(lua, 300));
    for (int number = 1; number <= 300; ++number) lua_pushfstring(lua, "%d", number);
    lua_gc(lua, LUA_GCCOLLECT);
    CHECK(lua_tointeger(lua, 1) + lua_tointeger(lua, -1) == 301);
    CHECK_FALSE(lua_checkstack(lua, LUAI_MAXSTACK));
}

TEST_CASE_METHOD(OpenState, "values convert as in Lua") {
    run("return 3.0, '0x10', 1.5, 'a\\0b'");
    int converts = 0;
    CHECK((lua_tointeger(lua, 1) == 3 && !lua_isinteger(lua, 1)));
    CHECK((lua_isnumber(lua, 2) && lua_tonumber(lua, 2) == 16));
    CHECK((lua_tointegerx(lua, 3, &converts) == 0 && converts == 0));
    CHECK(std::string(lua_tostring(lua, 3)) == "1.5");
    CHECK(lua_type(lua, 3) == LUA_TSTRING);
    CHECK(lua_rawlen(lua, 4) == 3);
    lua_settop(lua, 0);

    CHECK(lua_stringtonumber(lua, " 1e1 ") == 6);
    CHECK(lua_stringtonumber(lua, "1e") == 0);
    lua_pushstring(lua, nullptr);
    lua_pushfstring(lua, "%s|%d|%I|%f|%c|%U|%%", "s", -1, LUA_MININTEGER, 2.0, 'c', 0xE9L);
    CHECK(drain() == "10.0 nil s|-1|-9223372036854775808|2.0|c|\xC3\xA9|%");
}

TEST_CASE_METHOD(OpenState, "operators use metamethods") {
    run(R"(local function named(name) return function() return name end end
           object = setmetatable({}, {__idiv = named 'idiv', __bnot = named 'bnot', __concat = named 'concat',
                                      __len = named 'len', __lt = named 'lt', __eq = named 'eq'})
           return object, {}, 7, 2)");
    lua_arith(lua, LUA_OPMOD);
    CHECK((lua_compare(lua, 1, 2, LUA_OPEQ) && !lua_rawequal(lua, 1, 2) && lua_compare(lua, 3, 1, LUA_OPLT)));
    CHECK_FALSE(lua_compare(lua, 1, 9, LUA_OPEQ));
    lua_len(lua, 1);
    lua_getglobal(lua, "object");
    lua_arith(lua, LUA_OPBNOT);
    lua_pushinteger(lua, 1);
    lua_getglobal(lua, "object");
    lua_arith(lua, LUA_OPIDIV);
    lua_pushinteger(lua, 1);
    lua_pushinteger(lua, 2);
    lua_getglobal(lua, "object");
    lua_concat(lua, 3);
    CHECK(drain() == "table table 1 len bnot idiv 1concat");
}

TEST_CASE_METHOD(OpenState, "tables are indexed with and without metamethods") {
    run(R"(return setmetatable({}, {__index = function(_, key) return key .. '?' end,
                                    __newindex = function(t, key, value) rawset(t, key, -value) end}))");
    lua_pushinteger(lua, 1);
    lua_setfield(lua, 1, "a");
    lua_pushinteger(lua, 2);
    lua_seti(lua, -2, 1);
    lua_pushinteger(lua, 30);
    lua_rawseti(lua, -2, 2);
    lua_pushinteger(lua, 400);
    lua_rawsetp(lua, -2, this);

    lua_Integer total = 0;
    for (lua_pushnil(lua); lua_next(lua, 1) != 0; lua_pop(lua, 1)) total += lua_tointeger(lua, -1);
    CHECK(total == 427);
    CHECK(lua_getfield(lua, 1, "b") == LUA_TSTRING);
    CHECK(lua_rawgeti(lua, 1, 3) == LUA_TNIL);
    lua_geti(lua, 1, 3);
    lua_rawgetp(lua, 1, this);
    CHECK(drain() == "table b? nil 3? 400");
}

TEST_CASE_METHOD(OpenState, "Lua code sees a builtin that C code has replaced") {
    run("function root(x) return math.sqrt(x) end");
    lua_getglobal(lua, "math");
    lua_pushcfunction(lua, lua_gettop);
    lua_setfield(lua, 1, "sqrt");
    run("return root(9)");
    CHECK(drain() == "table 9");
}

TEST_CASE_METHOD(OpenState, "userdata is aligned and keeps its user values") {
    void* bytes = lua_newuserdatauv(lua, 100, 2);
    CHECK(reinterpret_cast<std::uintptr_t>(bytes) % alignof(lua_Number) == 0);
    CHECK((lua_touserdata(lua, 1) == bytes && lua_topointer(lua, 1) == bytes && lua_rawlen(lua, 1) == 100));
    lua_gc(lua, LUA_GCCOLLECT);
    lua_pushfstring(lua, "young %d", 1);
    CHECK(lua_setiuservalue(lua, 1, 2));
    lua_pushnil(lua);
    CHECK_FALSE(lua_setiuservalue(lua, 1, 3));
    lua_gc(lua, LUA_GCSTEP, 0);
    CHECK(lua_getiuservalue(lua, 1, 3) == LUA_TNONE);
    lua_getiuservalue(lua, 1, 2);
    CHECK(drain() == "userdata nil young 1");
}

TEST_CASE("closing a state finalises its userdata") {
    int finalised = 0;
    lua_State* lua = luaL_newstate();
    *static_cast<int**>(lua_newuserdata(lua, sizeof(int*))) = &finalised;
    lua_newtable(lua);
    lua_pushcfunction(lua, [](lua_State* state) { return ++**static_cast<int**>(lua_touserdata(state, 1)); });
    lua_setfield(lua, -2, "__gc");
    lua_setmetatable(lua, -2);
    lua_close(lua);
    CHECK(finalised == 1);
}

TEST_CASE_METHOD(OpenState, "the registry has the main thread and the globals") {
    lua_rawgeti(lua, LUA_REGISTRYINDEX, LUA_RIDX_MAINTHREAD);
    CHECK(lua_tothread(lua, 1) == lua);
    run("return _G");
    lua_pushglobaltable(lua);
    CHECK(lua_rawequal(lua, -1, -2));
}

TEST_CASE_METHOD(OpenState, "a new thread starts with the main thread's extra space") {
    *static_cast<void**>(lua_getextraspace(lua)) = this;
    run("return coroutine.create(print)");
    CHECK(*static_cast<void**>(lua_getextraspace(lua_tothread(lua, 1))) == this);
    CHECK(*static_cast<void**>(lua_getextraspace(lua_newthread(lua))) == this);
}

TEST_CASE_METHOD(OpenState, "C code allocates with the state's allocator") {
    void* data = nullptr;
    const lua_Alloc allocate = lua_getallocf(lua, &data);
    auto* block = static_cast<char*>(allocate(data, nullptr, 0, 1));
    *block = 'x';
    block = static_cast<char*>(allocate(data, block, 1, 5000));
    CHECK(*block == 'x');
    CHECK(allocate(data, block, 5000, 0) == nullptr);
}

TEST_CASE_METHOD(OpenState, "the collector obeys") {
    lua_gc(lua, LUA_GCSTOP);
    CHECK_FALSE(lua_gc(lua, LUA_GCISRUNNING));
    lua_newuserdata(lua, 1 << 20);
    lua_pop(lua, 1);
    const int kilobytes = lua_gc(lua, LUA_GCCOUNT);
    lua_gc(lua, LUA_GCCOLLECT);
    CHECK(lua_gc(lua, LUA_GCCOUNT) < kilobytes - 1000);
    lua_gc(lua, LUA_GCGEN, 0, 0);
    CHECK(lua_gc(lua, LUA_GCINC, 0, 0, 0) == LUA_GCGEN);
}

TEST_CASE_METHOD(OpenState, "a list that is filled from left to right ends at its last element") {
    for (const std::string presence : {".xxx", "x.xx", "x.xxx", "xx.xx", ".x.xx.xx"}) {
        lua_newtable(lua);
        lua_Integer key = 0;
        for (const char mark : presence) {
            mark == 'x' ? lua_pushboolean(lua, 1) : lua_pushnil(lua);
            lua_rawseti(lua, -2, ++key);
        }
        CHECK(lua_rawlen(lua, -1) == presence.size());
    }
    lua_createtable(lua, 500, 0);
    lua_pushinteger(lua, 1);
    lua_seti(lua, -2, 500);
    CHECK(luaL_len(lua, -1) == 500);
}

TEST_CASE_METHOD(OpenState, "a finaliser's error outlasts a warning function that allocates") {
    struct Listener {
        lua_State* lua;
        std::string heard;
    } listener{lua, ""};
    const lua_WarnFunction listen = [](void* data, const char* piece, int) {
        auto& [state, heard] = *static_cast<Listener*>(data);
        for (int round = 0; round < 8; ++round) {
            lua_newuserdatauv(state, std::size_t{1} << 20, 0);
            lua_pop(state, 1);
        }
        heard += piece;
    };
    lua_setwarnf(lua, listen, &listener);
    run("setmetatable({}, {__gc = function() error(('x'):rep(5000), 0) end}) collectgarbage()");
    CHECK(listener.heard.ends_with("(" + std::string(5000, 'x') + ")"));
}

TEST_CASE_METHOD(OpenState, "warnings reach the host in pieces") {
    std::string heard;
    const lua_WarnFunction listen = [](void* text, const char* piece, int continues) {
        static_cast<std::string*>(text)->append(piece).append(continues != 0 ? "+" : ".");
    };
    lua_setwarnf(lua, listen, &heard);
    run("warn('a', 'b')");
    lua_warning(lua, "c", 0);
    CHECK(heard == "a+b.c.");
}
