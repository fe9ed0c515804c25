// Stopping scripts, and holding them to their memory.
#include <chrono>
#include <thread>

#include "unit/host/support.hpp"

using namespace luapp;
using namespace luapp::testing;
using namespace std::chrono_literals;

TEST_CASE("a time limit stops whatever a script tries") {
    State lua;
    lua["again"] = [](const Function& body) { body(); };
    for (const char* source : {
             "while true do end",
             "local function f() return f() end f()",
             "while true do pcall(function() while true do end end) end",
             "xpcall(function() while true do end end, function() while true do end end) while true do end",
             "while true do coroutine.resume(coroutine.create(function() while true do end end)) end",
             "local _ <close> = setmetatable({}, {__close = load 'while 1 do end'}) while true do end",
             "while true do pcall(again, function() while true do end end) end",
             "return (('a'):rep(60)):find(('a*'):rep(30) .. 'b')",
             "return (('a'):rep(60)):gsub(('a-'):rep(30) .. 'b', '')",
             "table.move({}, 1, 1 << 60, 2)",
         }) {
        CAPTURE(source);
        const Function script = lua.load(source);
        const TimeLimit limit(lua, 5ms);
        CHECK(message_of<Interrupted>([&] { script(); }) == "time limit exceeded");
    }
    CHECK(text_of(lua, "1 + 1") == "2");
}

TEST_CASE("a time limit within another cannot extend it") {
    State lua;
    const TimeLimit outer(lua, 20ms);
    {
        const TimeLimit inner(lua, 1h);
        CHECK(thrown_by<Interrupted>([&] { lua.run("while true do end"); })
                  .traceback()
                  .starts_with("stack traceback:"));
    }
    CHECK_THROWS_AS(lua.run("return 1"), Interrupted);
}

TEST_CASE("another thread interrupts one call") {
    State lua;
    std::thread other;
    lua["begun"] = [&] { other = std::thread([&] { lua.interrupt(); }); };
    const char* spin =
        "begun() local step = coroutine.wrap(function() while true do coroutine.yield() end end) while true "
        "do step() end";
    CHECK(message_of<Interrupted>([&] { lua.run(spin); }) == "interrupted");
    other.join();
    CHECK(text_of(lua, "1 + 1") == "2");
}

TEST_CASE("the memory limit counts the stacks of coroutines", "[heavy]") {
    State lua({.memory_limit = 16 << 20});
    const char* source = R"(
        local function dive(n) if n == 0 then coroutine.yield() return 0 end return 1 + dive(n - 1) end
        local held = {}
        for i = 1, 30 do
            held[i] = coroutine.create(dive)
            local ok, message = coroutine.resume(held[i], 20000)
            if not ok then return message end
        end)";
    CHECK(lua.run<std::string>(source) == "not enough memory");
}

TEST_CASE("what an object holds outside itself counts until it is collected") {
    struct Texture {
        std::size_t bytes;
    };
    State lua({.memory_limit = 16 << 20});
    lua.define_class<Texture>("Texture").outside_size([](const Texture& texture) { return texture.bytes; });
    lua["texture"] = [] { return Texture{1 << 20}; };
    lua.run("for i = 1, 100 do texture() end");
    CHECK_THROWS_AS(lua.run("local all = {} for i = 1, 100 do all[i] = texture() end"), MemoryError);
    lua.collect_garbage();
    CHECK(lua.memory_in_use() < 1 << 20);
}

TEST_CASE("a module that fails to reload keeps its value") {
    State lua;
    lua.run("count = 0 package.preload.m = function() count = count + 1 assert(count < 3) return count end");
    CHECK(lua.require("m") == 1);
    CHECK(lua.reload("m") == 2);
    CHECK_THROWS_AS(lua.reload("m"), Error);
    CHECK(lua.require("m") == 2);
}
