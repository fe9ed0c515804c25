// Hooks and allocators, and states that call each other.
#include <csignal>
#include <cstdlib>

#include "capi/api/support.hpp"

namespace {

void refuse(lua_State* lua, lua_Debug* /*record*/) {
    lua_pushliteral(lua, "stopped");
    lua_error(lua);
}

struct Budget {
    std::size_t used = 0;
    std::size_t most = std::size_t{4} << 20;
};

void* allocate_within(void* data, void* block, std::size_t old_size, std::size_t new_size) {
    Budget& budget = *static_cast<Budget*>(data);
    const std::size_t rest = budget.used - (block != nullptr ? old_size : 0);
    if (new_size > 0 && rest + new_size > budget.most) return nullptr;
    budget.used = rest + new_size;
    if (new_size > 0) return std::realloc(block, new_size);
    std::free(block);
    return nullptr;
}

lua_State* signalled = nullptr;

}  // namespace

TEST_CASE_METHOD(OpenState, "a count hook stops a loop, also in a coroutine") {
    lua_sethook(lua, refuse, LUA_MASKCOUNT, 1000);
    CHECK(lua_gethook(lua) == refuse);
    run("while true do end");
    run("return select(2, coroutine.resume(coroutine.create(function() repeat until false end))), "
        "(debug.gethook())");
    CHECK(drain() == "stopped stopped external hook");
}

TEST_CASE_METHOD(OpenState, "a signal's handler may set a hook") {
    signalled = lua;
    const auto before = std::signal(
        SIGTERM, [](int) { lua_sethook(signalled, refuse, LUA_MASKCALL | LUA_MASKRET | LUA_MASKCOUNT, 1); });
    lua_register(lua, "f", [](lua_State*) { return std::raise(SIGTERM); });
    run("f() while true do end");
    std::signal(SIGTERM, before);
    lua_sethook(lua, nullptr, 0, 0);
    CHECK(drain() == "stopped");
}

TEST_CASE_METHOD(OpenState, "loaded code reports its lines, calls and locals") {
    run(R"(local seen = {}
        local function twice(n)
            return 2 * math.abs(n)
        end
        debug.sethook(function(event, line) seen[#seen + 1] = line or event end, "crl")
        for i = 1, 2 do
            twice(i)
        end
        debug.sethook()
        return table.concat(seen, " "), (debug.getlocal(1, 2)))");
    CHECK(drain() == "return 6 7 call 3 call return return 6 7 call 3 call return return 6 9 call twice");
}

TEST_CASE_METHOD(OpenState, "a count hook may yield") {
    lua_State* thread = lua_newthread(lua);
    luaL_loadstring(thread, "local sum = 0 for i = 1, 10000 do sum = sum + i end return sum");
    lua_sethook(
        thread, [](lua_State* own, lua_Debug*) { lua_yield(own, 0); }, LUA_MASKCOUNT, 1000);
    int count = 0;
    int yields = 0;
    while (lua_resume(thread, lua, 0, &count) == LUA_YIELD) ++yields;
    CHECK(yields > 5);
    CHECK(drain(thread) == "50005000");
}

TEST_CASE("an allocator supplies the memory, may refuse it, and gets it all back", "[heavy]") {
    Budget budget;
    lua_State* lua = lua_newstate(allocate_within, &budget);
    luaL_openlibs(lua);
    const auto status_of = [&](const char* source) {
        luaL_loadstring(lua, source);
        return lua_pcall(lua, 0, 0, 0);
    };
    const char* churn = "for i = 1, 200000 do local t = {('x'):rep(i % 3000)} end";
    CHECK(status_of(churn) == LUA_OK);
    CHECK(status_of("local t = {} for i = 1, 1e6 do t[i] = {} end") == LUA_ERRMEM);
    CHECK(status_of("return ('x'):rep(1e7)") == LUA_ERRMEM);
    CHECK(status_of("local function f() return 1 + f() end error(select(2, "
                    "coroutine.resume(coroutine.create(f))), 0)") == LUA_ERRMEM);
    CHECK(status_of(churn) == LUA_OK);
    lua_close(lua);
    CHECK(budget.used == 0);
    budget.most = 100;
    CHECK(lua_newstate(allocate_within, &budget) == nullptr);
    CHECK(budget.used == 0);
}

TEST_CASE_METHOD(OpenState, "a suspended coroutine's stack shows only what it yielded") {
    *static_cast<void**>(lua_getextraspace(lua)) = this;
    run("return coroutine.create(function() coroutine.yield(42) return 'end' end)");
    *static_cast<void**>(lua_getextraspace(lua)) = nullptr;
    lua_State* thread = lua_tothread(lua, -1);
    CHECK(*static_cast<void**>(lua_getextraspace(thread)) == this);
    CHECK(lua_topointer(lua, -1) == thread);
    lua_pushvalue(thread, 1);
    int count = 0;
    CHECK(lua_resume(thread, lua, 0, &count) == LUA_YIELD);
    CHECK(drain(thread) == "42");
    CHECK(lua_resume(thread, lua, 0, &count) == LUA_OK);
    CHECK(count == 2);
    CHECK(drain(thread) == "function end");
}

TEST_CASE_METHOD(OpenState, "recursion is an error also in a state that another has called back", "[heavy]") {
    lua_State* other = luaL_newstate();
    const auto link = [](lua_State* from, lua_State* to) {
        lua_pushlightuserdata(from, to);
        const lua_CFunction cross = [](lua_State* own) {
            auto* target = static_cast<lua_State*>(lua_touserdata(own, lua_upvalueindex(1)));
            lua_getglobal(target, lua_tostring(own, 1));
            lua_call(target, 0, 1);
            lua_pushstring(own, lua_tostring(target, -1));
            lua_pop(target, 1);
            return 1;
        };
        lua_pushcclosure(from, cross, 1);
        lua_setglobal(from, "cross");
    };
    link(lua, other);
    link(other, lua);
    CHECK(luaL_dostring(other, "function relay() return cross('dive') end") == LUA_OK);
    run(R"(local function depth(n) return n == 0 and 0 or 1 + depth(n - 1) end
           function dive() return depth(150000) .. " " .. tostring(pcall(depth, -1)) end
           return cross('relay'))");
    CHECK(drain() == "150000 false");
    lua_close(other);
}
