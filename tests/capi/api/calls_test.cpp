// Calls, errors, coroutines and the debug interface.
#include <csetjmp>

#include "capi/api/support.hpp"

namespace {

/// Returns the whole stack, and how it came to run.
int report(lua_State* lua, int status, lua_KContext context) {
    lua_pushfstring(lua, "status=%d,context=%d", status, static_cast<int>(context));
    return lua_gettop(lua);
}

int yield_all_but_one(lua_State* lua) { return lua_yieldk(lua, lua_gettop(lua) - 1, 7, report); }

int call_plainly(lua_State* lua) {
    lua_call(lua, lua_gettop(lua) - 1, LUA_MULTRET);
    return lua_gettop(lua);
}

int call_with_continuation(lua_State* lua) {
    lua_callk(lua, lua_gettop(lua) - 1, LUA_MULTRET, 8, report);
    return report(lua, LUA_OK, 0);
}

int protect_with_continuation(lua_State* lua) {
    return report(lua, lua_pcallk(lua, lua_gettop(lua) - 1, LUA_MULTRET, 0, 9, report), 0);
}

constexpr char closable[] = R"(
    log = ''
    function closable(name)
        return setmetatable({}, {__close = function(_, e) log = log .. name .. ':' .. tostring(e) .. ';' end})
    end)";

}  // namespace

TEST_CASE_METHOD(OpenState, "a C closure has upvalues of its own") {
    const lua_CFunction count = [](lua_State* state) {
        lua_pushfstring(state, "%s+", lua_tostring(state, lua_upvalueindex(1)));
        lua_copy(state, -1, lua_upvalueindex(1));
        lua_pushboolean(state, lua_isnone(state, lua_upvalueindex(2)));
        return 2;
    };
    lua_pushliteral(lua, "n");
    lua_pushcclosure(lua, count, 1);
    CHECK(lua_tocfunction(lua, 1) == count);
    lua_setglobal(lua, "count");
    run("count() collectgarbage() count() collectgarbage('step') return count()");
    CHECK(drain() == "n+++ true");
}

TEST_CASE_METHOD(OpenState, "a function without upvalues is its address") {
    lua_getglobal(lua, "select");
    lua_pushcfunction(lua, lua_tocfunction(lua, 1));
    CHECK(lua_rawequal(lua, 1, 2));
    const lua_CFunction select = lua_tocfunction(lua, 1);
    lua_settop(lua, 0);
    lua_pushnil(lua);
    lua_pushcclosure(lua, select, 1);
    lua_setglobal(lua, "copy");
    run("return copy(-1, 'a', 'b')");
    CHECK(drain() == "b");
}

TEST_CASE_METHOD(OpenState, "errors cross C frames, and meet the message handler first") {
    lua_register(lua, "through", call_plainly);
    run("return function(e) return debug.traceback(e, 2) end, function() through(through, error, 'deep') "
        "end");
    CHECK(lua_pcall(lua, 0, 3, 1) == LUA_ERRRUN);
    CHECK(drain() ==
          "function deep\nstack traceback:\n\t[C]: in function 'error'\n\t[C]: in function 'through'\n"
          "\t[C]: in function 'through'\n\ttest:1: in function <test:1>");
    run("return error, error");
    CHECK(lua_pcall(lua, 0, 0, 1) != LUA_OK);
}

TEST_CASE_METHOD(OpenState, "recursion through C ends in an error", "[heavy]") {
    CHECK_THAT(with(call_plainly, "local function again() f(again) end again()"),
               Catch::Matchers::EndsWith("stack overflow"));
}

TEST_CASE_METHOD(OpenState, "a continuation takes the place of a function that was interrupted") {
    run(R"(function twice(...)
               local co = coroutine.wrap(f)
               return table.concat({co(...)}, ','), co('resumed')
           end)");
    CHECK(with(yield_all_but_one, "return twice('kept', 1, 2)") == "1,2 kept resumed status=1,context=7");
    CHECK(with(call_with_continuation, "return twice(coroutine.yield, 1)") == "1 resumed status=1,context=8");
    CHECK(with(call_with_continuation, "return coroutine.wrap(f)(math.abs, -1)") == "1 status=0,context=0");
    CHECK(with(protect_with_continuation, "return twice(function() error(coroutine.yield(1), 0) end)") ==
          "1 resumed status=2,context=9");
    CHECK(with(protect_with_continuation, "return f(error, 'outside')") == "outside status=2,context=0");
}

TEST_CASE_METHOD(OpenState, "a yield needs a coroutine and a continuation") {
    CHECK(with(yield_all_but_one, "f(1)") == "attempt to yield from outside a coroutine");
    CHECK(with(call_plainly, "return coroutine.resume(coroutine.create(f), coroutine.yield)") ==
          "false attempt to yield across a C-call boundary");
}

TEST_CASE_METHOD(OpenState, "a host resumes a thread, the main one too, and uses it again") {
    lua_State* thread = GENERATE(true, false) ? lua : lua_newthread(lua);
    for (int round = 0; round < 2; ++round) {
        int count = 0;
        luaL_loadstring(thread, "return coroutine.yield(... + 1, 'b') .. '!'");
        lua_pushinteger(thread, 1);
        CHECK(lua_resume(thread, nullptr, 1, &count) == LUA_YIELD);
        CHECK((count == 2 && lua_tointeger(thread, -2) == 2 && lua_status(thread) == LUA_YIELD));
        lua_pop(thread, count);
        lua_pushliteral(thread, "back");
        CHECK(lua_resume(thread, nullptr, 1, &count) == LUA_OK);
        CHECK(drain(thread) == "back!");
    }
}

TEST_CASE_METHOD(OpenState, "a thread that failed can be traced, and then reset") {
    run(closable);
    lua_State* thread = lua_newthread(lua);
    run("return function() local a <close> = closable 'a'; error('bad', 0) end");
    lua_xmove(lua, thread, 1);
    int count = 0;
    CHECK(lua_resume(thread, lua, 0, &count) == LUA_ERRRUN);
    luaL_traceback(lua, thread, lua_tostring(thread, -1), 1);
    CHECK(lua_resetthread(thread) == LUA_ERRRUN);
    CHECK(lua_status(thread) == LUA_OK);
    lua_xmove(thread, lua, lua_gettop(thread));
    lua_getglobal(lua, "log");
    CHECK(drain() == "thread bad\nstack traceback:\n\ttest:1: in function <test:1> bad a:bad;");
}

TEST_CASE_METHOD(OpenState, "marked slots are closed when they go") {
    run(closable);
    const lua_CFunction mark_all = [](lua_State* state) {
        for (int index = 2; index <= 5; ++index) lua_toclose(state, index);
        lua_pop(state, 1);
        lua_closeslot(state, 4);
        lua_pushvalue(state, 1);
        return lua_toboolean(state, 1) != 0 ? lua_error(state) : 1;
    };
    run("function try(e) log = '' pcall(f, e, closable 'a', false, closable 'b', closable 'c') return log "
        "end");
    CHECK(with(mark_all, "return try(false), try('E')") == "c:nil;b:nil;a:nil; c:nil;b:nil;a:E;");
}

TEST_CASE_METHOD(OpenState, "a panic function may jump back to the host") {
    std::jmp_buf recovery;
    *static_cast<std::jmp_buf**>(lua_getextraspace(lua)) = &recovery;
    const lua_CFunction standard = lua_atpanic(lua, [](lua_State* state) -> int {
        std::longjmp(**static_cast<std::jmp_buf**>(lua_getextraspace(state)), 1);
    });
    CHECK(standard != nullptr);
    run(closable);
    run("return closable 'a', function() error('unprotected', 0) end");
    lua_toclose(lua, 1);
    if (setjmp(recovery) == 0) lua_call(lua, 0, 0);
    lua_getglobal(lua, "log");
    CHECK(drain() == "unprotected a:unprotected;");
}

TEST_CASE_METHOD(OpenState, "chunks are read in pieces, dumped and loaded again") {
    const lua_Reader by_character = [](lua_State*, void* cursor, std::size_t* size) {
        const char* next = (*static_cast<const char**>(cursor))++;
        *size = *next != '\0' ? 1 : 0;
        return next;
    };
    const lua_Writer append = [](lua_State*, const void* bytes, std::size_t size, void* text) {
        static_cast<std::string*>(text)->append(static_cast<const char*>(bytes), size);
        return 0;
    };
    const char* source = "return type(...)";
    std::string dump;
    REQUIRE(lua_load(lua, by_character, &source, "=pieces", "t") == LUA_OK);
    CHECK(lua_dump(lua, append, &dump, 0) == 0);
    CHECK(luaL_loadbufferx(lua, dump.data(), dump.size(), "=dump", "t") == LUA_ERRSYNTAX);
    REQUIRE(luaL_loadbufferx(lua, dump.data(), dump.size(), "=dump", "b") == LUA_OK);
    lua_pushinteger(lua, 1);
    lua_call(lua, 1, 1);
    CHECK(luaL_loadfile(lua, "no/such.lua") == LUA_ERRFILE);
    CHECK(drain().starts_with(
        "function attempt to load a binary chunk (mode is 't') number cannot open no/such.lua"));
}

TEST_CASE_METHOD(OpenState, "a reader may keep its piece on the stack, and collect") {
    const lua_Reader through_stack = [](lua_State* state, void* data, std::size_t* size) -> const char* {
        int& count = *static_cast<int*>(data);
        lua_gc(state, LUA_GCCOLLECT);
        if (++count > 40) return nullptr;
        lua_pushfstring(state, "total = (total or 0) + %d%s", count, std::string(200, ' ').c_str());
        lua_replace(state, 1);
        return lua_tolstring(state, 1, size);
    };
    int count = 0;
    lua_pushnil(lua);
    REQUIRE(lua_load(lua, through_stack, &count, "=pieces", "t") == LUA_OK);
    lua_call(lua, 0, 0);
    run("return total");
    CHECK(lua_tointeger(lua, -1) == 820);
}

TEST_CASE_METHOD(OpenState, "a writer may dump another function, and collect") {
    const lua_Writer nesting = [](lua_State* state, const void* bytes, std::size_t size, void* text) {
        luaL_loadstring(state, "return 1");
        lua_dump(
            state, [](lua_State*, const void*, std::size_t, void*) { return 0; }, nullptr, 0);
        lua_pop(state, 1);
        lua_gc(state, LUA_GCCOLLECT);
        static_cast<std::string*>(text)->append(static_cast<const char*>(bytes), size);
        return 0;
    };
    std::string dump;
    luaL_loadstring(lua, ("return #'" + std::string(5000, 'x') + "'").c_str());
    REQUIRE(lua_dump(lua, nesting, &dump, 0) == 0);
    REQUIRE(luaL_loadbufferx(lua, dump.data(), dump.size(), "=dump", "b") == LUA_OK);
    lua_call(lua, 0, 1);
    CHECK(drain() == "function 5000");
}

TEST_CASE_METHOD(OpenState, "a reader's error meets the message handler before the load catches it") {
    const lua_CFunction load = [](lua_State* state) {
        const lua_Reader failing = [](lua_State* reading, void*, std::size_t*) -> const char* {
            luaL_error(reading, "spent");
            return nullptr;
        };
        lua_pushinteger(state, lua_load(state, failing, nullptr, "=pieces", nullptr));
        return 2;
    };
    CHECK(with(load, "return xpcall(f, string.upper)") == "true SPENT 2");
}

TEST_CASE_METHOD(OpenState, "a C closure can have 255 upvalues") {
    const lua_CFunction last = [](lua_State* state) {
        lua_pushvalue(state, lua_upvalueindex(255));
        lua_pushinteger(state, lua_type(state, lua_upvalueindex(256)));
        return 2;
    };
    luaL_checkstack(lua, 255, nullptr);
    for (int number = 1; number <= 255; ++number) lua_pushfstring(lua, "upvalue %d", number);
    lua_pushcclosure(lua, last, 255);
    lua_gc(lua, LUA_GCCOLLECT);
    lua_call(lua, 0, 2);
    CHECK(drain() == "upvalue 255 -1");
}

TEST_CASE_METHOD(OpenState, "the debug interface describes the callers") {
    const lua_CFunction describe_levels = [](lua_State* state) {
        lua_Debug record;
        for (int level = 0; lua_getstack(state, level, &record) != 0; ++level) {
            lua_getinfo(state, "Slnu", &record);
            lua_pushfstring(state, "%s/%s:%d/%s/%d", record.what, record.short_src, record.currentline,
                            record.name, record.nparams);
        }
        return lua_gettop(state);
    };
    CHECK(
        with(describe_levels, "local function g(a, b)\n return table.concat({f()}, ' ') end\nreturn (g())") ==
        "C/[C]:-1/f/0 Lua/test:2/g/2 main/test:3/(null)/0");
}

TEST_CASE_METHOD(OpenState, "upvalues are read, written and joined") {
    run("local a, b = 1, 2 return function() return a end, function() return b end");
    lua_pushinteger(lua, 20);
    CHECK(std::string(lua_setupvalue(lua, 2, 1)) == "b");
    CHECK(lua_getupvalue(lua, 2, 2) == nullptr);
    CHECK(lua_upvalueid(lua, 1, 1) != lua_upvalueid(lua, 2, 1));
    lua_upvaluejoin(lua, 1, 1, 2, 1);
    CHECK(lua_upvalueid(lua, 1, 1) == lua_upvalueid(lua, 2, 1));
    lua_pop(lua, 1);
    lua_call(lua, 0, 1);
    CHECK(drain() == "20");
}
