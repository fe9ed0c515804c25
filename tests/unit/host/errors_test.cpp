// Callbacks and coroutines, and errors that cross between C++ and Lua.
#include <functional>
#include <memory>
#include <optional>

#include "unit/host/support.hpp"

using namespace luapp;
using namespace luapp::testing;

TEST_CASE("callbacks take typed arguments and give any number of results") {
    State lua;
    lua["divide"] = [](int a, std::optional<int> b) {
        return std::pair(a / b.value_or(2), a % b.value_or(2));
    };
    lua["count"] = [](State& state, std::string_view label, const Values& rest) {
        return state.new_table(label, rest.size());
    };
    lua["next_id"] = [last = std::make_unique<int>(0)] { return ++*last; };
    lua["twice"] = [](const std::function<int(int)>& step) { return step(step(1)); };

    CHECK(text_of(lua, "table.concat({divide(7)}, ' ')") == "3 1");
    CHECK(text_of(lua, "count('n', nil, nil, 3).n") == "3");
    CHECK(text_of(lua, "next_id() .. next_id()") == "12");
    CHECK(text_of(lua, "twice(function(x) return x * 5 end)") == "25");
}

TEST_CASE("a wrong argument gets Lua's message") {
    State lua;
    lua["pad"] = [](const std::string& text, std::size_t width) { return text + std::string(width, ' '); };
    CHECK(error_in(lua, "pad({}, {})") == "script:1: bad argument #1 to 'pad' (string expected, got table)");
    CHECK(error_in(lua, "pad('a')") == "script:1: bad argument #2 to 'pad' (number expected, got no value)");
    CHECK(error_in(lua, "pad('a', nil)") == "script:1: bad argument #2 to 'pad' (number expected, got nil)");
    CHECK(error_in(lua, "pad('a', 1.5)") ==
          "script:1: bad argument #2 to 'pad' (number has no integer representation)");
    CHECK(error_in(lua, "pad('a', -1)") == "script:1: bad argument #2 to 'pad' (value out of range)");
}

TEST_CASE("the first overload that fits runs") {
    State lua;
    lua["kind"] = Overloads([](int) { return "whole"; }, [](double) { return "real"; },
                            [](const Table&, bool) { return "table"; });
    CHECK(text_of(lua, "kind(1) .. kind(1.5) .. kind({}, false)") == "wholerealtable");
    CHECK(error_in(lua, "kind(1, 2)") == "script:1: no overload takes (number, number)");
}

TEST_CASE("a Lua error is an exception with a traceback and a value") {
    State lua;
    lua.load("local function inner() error('boom') end\nfunction outer() inner() end", "game")();
    const Error error = thrown_by([&] { lua["outer"](); });
    CHECK(std::string(error.what()) == "game:1: boom");
    CHECK(error.traceback() ==
          "stack traceback:\n"
          "\t[C]: in function 'error'\n"
          "\tgame:1: in upvalue 'inner'\n"
          "\tgame:2: in function 'outer'");

    const Error table = thrown_by([&] { lua.run("error({code = 7})"); });
    lua.collect_garbage();
    CHECK(std::string(table.what()) == "(error object is a table value)");
    CHECK(table.value()["code"] == 7);
    CHECK(error_in(lua, "error(setmetatable({}, {__tostring = function() return 'own' end}))") == "own");
}

TEST_CASE("an error outlives its state") {
    const Error error = thrown_by([] { State().run("error('late')"); });
    CHECK(std::string(error.what()) == "script:1: late");
    CHECK(error.traceback().starts_with("stack traceback:"));
    CHECK(error.value().type() == Type::nil);
}

TEST_CASE("an exception is a Lua error") {
    State lua;
    lua["standard"] = [] { throw std::out_of_range("too far"); };
    lua["strange"] = [] { throw 42; };
    lua["with_value"] = [](const Value& value) { throw Error(value); };
    lua["greedy"] = [] { throw std::bad_alloc(); };
    CHECK(error_in(lua, "standard()") == "script:1: too far");
    CHECK(text_of(lua, "select(2, pcall(strange))") == "unknown C++ exception");
    CHECK(text_of(lua, "select(2, pcall(with_value, _G)) == _G") == "true");
    CHECK_THROWS_AS(lua.run("greedy()"), MemoryError);
}

TEST_CASE("an error that crosses many times runs every destructor and closes every variable") {
    int alive = 0;
    State lua;
    lua["through_host"] = [&](const Function& next, int depth, const std::string& padding) {
        const Counted local(alive);
        if (depth == 0) throw std::runtime_error(padding);
        next(depth - 1);
    };
    lua.run(R"(
        closed = 0
        function through_lua(depth)
            local guard <close> = setmetatable({}, {__close = function() closed = closed + 1 end})
            through_host(through_lua, depth, ('x'):rep(40))
        end)");
    const Function start =
        GENERATE(true, false) ? lua["through_lua"].get() : lua["coroutine"]["wrap"](lua["through_lua"]);
    CHECK(message_of([&] { start(5); }) == "script:5: " + std::string(40, 'x'));
    CHECK(alive == 0);
    CHECK(lua["closed"] == 6);
}

TEST_CASE("an error that passes through a callback keeps its value and its traceback") {
    State lua;
    lua["relay"] = [](const Function& function) { function(); };
    lua.run("function origin() error(_G) end");
    const Error error = thrown_by([&] { lua.run("relay(origin)"); });
    CHECK(error.value() == lua.globals());
    CHECK(error.traceback().find("in function 'origin'") != std::string_view::npos);
}

TEST_CASE("runaway recursion is an error", "[heavy]") {
    State lua;
    lua["again"] = [](const Function& function) { function(function); };
    CHECK(error_in(lua, "again(function(f) again(f) end)") == "script:1: C stack overflow");
    CHECK(error_in(lua, "local function f() return 1 + f() end f()") == "script:1: stack overflow");
    CHECK(text_of(lua, "1 + 1") == "2");
}

TEST_CASE("the host resumes coroutines, and callbacks suspend them") {
    State lua;
    lua["wait"] = [](int ticks) { return Yield("waiting", ticks); };
    const Coroutine task = lua.new_coroutine(lua.load("local n = ... return wait(n) + coroutine.yield()"));
    CHECK(task.resume<std::pair<std::string, int>>(3) == std::pair<std::string, int>("waiting", 3));
    CHECK(task.status() == Coroutine::Status::suspended);
    CHECK(task.resume<Values>(10).empty());
    CHECK(task.resume<int>(5) == 15);
    CHECK(task.is_done());
    CHECK(message_of([&] { task.resume(); }) == "cannot resume dead coroutine");
    CHECK(error_in(lua, "wait(1)") == "attempt to yield from outside a coroutine");
}

TEST_CASE("a yield does not cross a callback") {
    int alive = 0;
    State lua;
    lua["relay"] = [&](const Function& function) {
        const Counted local(alive);
        function();
    };
    const Coroutine task = lua.new_coroutine(lua.load("relay(coroutine.yield)"));
    CHECK(message_of([&] { task.resume(); }) == "attempt to yield across a C-call boundary");
    CHECK(alive == 0);
}

TEST_CASE("a coroutine that fails is closed, and its error has its traceback") {
    int alive = 0;
    State lua;
    lua["fail"] = [&](const std::string& why) {
        const Counted local(alive);
        throw std::runtime_error(why);
    };
    const Coroutine task = lua.new_coroutine(lua.load(R"(
        local guard <close> = setmetatable({}, {__close = function() closed = true end})
        local function step() fail(('long'):rep(10)) end
        coroutine.yield(pcall(step))
        step())"));
    CHECK_FALSE(task.resume<bool>());
    const Error error = thrown_by([&] { task.resume(); });
    CHECK(std::string(error.what()).starts_with("script:3: longlong"));
    CHECK(error.traceback().find("script:3: in local 'step'") != std::string_view::npos);
    CHECK((task.is_done() && lua["closed"] == true && alive == 0));
}

TEST_CASE("a suspended coroutine may be closed or abandoned") {
    int alive = 0;
    {
        State lua;
        lua["wait"] = [held = Counted(alive)](const std::string& text) { return Yield(text); };
        const Function body = lua.load(R"(
            local guard <close> = setmetatable({}, {__close = function() error('closing', 0) end})
            wait(('x'):rep(100)))");
        const Coroutine closed = lua.new_coroutine(body);
        closed.resume();
        CHECK(message_of([&] { closed.close(); }) == "closing");
        CHECK(closed.is_done());
        lua.new_coroutine(body).resume();
        CHECK(alive == 1);
    }
    CHECK(alive == 0);
}
