// States, handles, tables and conversions.
#include <map>
#include <optional>
#include <sstream>
#include <vector>

#include "unit/host/support.hpp"

using namespace luapp;
using namespace luapp::testing;

namespace {

enum class Suit : std::uint8_t { clubs = 1, hearts = 3 };

struct Size {
    int width;
    int height;
};

}  // namespace

template <>
struct luapp::Convert<Size> {
    static Value to_lua(State& lua, Size size) { return lua.new_table("w", size.width, "h", size.height); }
    static Size from_lua(const Value& value) { return {value["w"], value["h"]}; }
};

TEST_CASE("a state has the libraries that were chosen") {
    State lua({.libraries = Libraries::base | Libraries::math});
    CHECK(text_of(lua, "math.max(1, 2)") == "2");
    for (const char* absent : {"io", "os", "string", "package", "require", "debug"}) CHECK_FALSE(lua[absent]);

    lua.add_module("settings", lua.new_table("depth", 3));
    CHECK(lua.require("settings")["depth"] == 3);
    CHECK(message_of([&] { lua.require("missing"); }).starts_with("module 'missing' not found:"));
}

TEST_CASE("a state speaks the dialect that was chosen") {
    State lua({.dialect = {.version = Version::lua53, .enabled = {}}});
    CHECK(text_of(lua, "_VERSION .. ' ' .. bit32.band(6, 3)") == "Lua 5.3 2");
}

TEST_CASE("plain values keep their types on the way in and out") {
    State lua;
    const Function describe = lua.run("return function(x) return math.type(x) or type(x) end");
    CHECK(describe(1) == "integer");
    CHECK(describe(1.0F) == "float");
    CHECK(describe(Suit::hearts) == "integer");
    CHECK(describe(false) == "boolean");
    CHECK(describe(std::string_view("text")) == "string");
    CHECK(describe(std::optional<int>()) == "nil");
    CHECK(describe(static_cast<const char*>(nullptr)) == "nil");

    CHECK(lua.run<std::int64_t>("return math.mininteger") == INT64_MIN);
    CHECK(lua.run<int>("return '0x10'") == 16);
    CHECK(lua.run<std::string>("return 1.5") == "1.5");
    CHECK(lua.run<std::string>("return ...", std::string("a\0b", 3)).size() == 3);
    CHECK(lua.run<Suit>("return 3") == Suit::hearts);
    CHECK(lua.run<bool>("return 0"));
    CHECK_FALSE(lua.run<std::optional<int>>("return"));
}

TEST_CASE("a value that does not convert says why and where") {
    State lua;
    lua.run("config = {width = 'wide', sizes = {1, 2.5}}");
    CHECK(message_of<TypeError>([&] { lua["config"]["width"].as<int>(); }) ==
          "bad field 'width' (number expected, got string)");
    CHECK(message_of<TypeError>([&] { lua["config"]["sizes"].as<std::vector<int>>(); }) ==
          "bad field 'sizes' (bad element 2 (number has no integer representation))");
    CHECK(message_of<TypeError>([&] { lua.run<std::pair<int, std::uint8_t>>("return 1, 256"); }) ==
          "bad result #2 (value out of range)");
    CHECK(message_of<TypeError>([&] { lua.make(UINT64_MAX); }) == "value out of range");
    CHECK(message_of([&] { lua["config"]["window"]["title"].get(); }) ==
          "attempt to index a nil value (field 'window')");
    CHECK(message_of([&] { lua["update"](); }) == "attempt to call a nil value (field 'update')");
    CHECK_FALSE(lua["config"]["width"].is<int>());
    CHECK(lua["config"]["height"].value_or(600) == 600);
}

TEST_CASE("calls take and give any number of values") {
    State lua;
    const auto [quotient, remainder] =
        lua.run<std::tuple<int, int>>("local a, b = ... return a // b, a % b", 7, 2);
    CHECK((quotient == 3 && remainder == 1));

    const auto many = lua.run<Values>("return table.unpack({}, 1, 1000)");
    CHECK(lua["select"].call<int>("#", many, std::pair(1, 2)) == 1002);
    CHECK(lua.make("abc").call_method<std::string>("rep", 2, "-") == "abc-abc");
    CHECK(message_of([&] { lua.new_table().call_method("draw"); }) ==
          "attempt to call a nil value (method 'draw')");
}

TEST_CASE("fields go through metamethods, and raw access does not") {
    State lua;
    const Table table = lua.run(R"(
        return setmetatable({}, {
            __index = function(_, key) return key .. '?' end,
            __newindex = function(t, key, value) rawset(t, key, value * 2) end,
            __len = function() return 42 end,
            __eq = function() return true end,
            __tostring = function() return 'proxy' end}))");
    table["a"] = 2;
    table.raw_set("b", 2);
    CHECK((table["a"] == 4 && table["b"] == 2 && table["c"] == "c?"));
    CHECK(table.raw_get("c") == nullptr);
    CHECK(table.length() == 42);
    CHECK(table == lua.new_table());
    CHECK((std::ostringstream() << table).str() == "proxy");

    table.set_metatable({});
    CHECK_FALSE(table.metatable());
    CHECK(message_of([&] { table[nullptr] = 1; }) == "table index is nil");
}

TEST_CASE("a table may be cleared while it is iterated") {
    State lua;
    const Table table = lua.run("return {10, 20, 30, x = 1, y = 2, [2.5] = 3}");
    int total = 0;
    for (const auto& [key, value] : table) {
        total += value.as<int>();
        table[key] = nullptr;
        lua.collect_garbage();
    }
    CHECK(total == 66);
    CHECK((table.begin() == table.end()));
}

TEST_CASE("containers and a host's own types are copied") {
    using Inventory = std::map<std::string, std::vector<int>>;
    State lua;
    const Inventory after =
        lua.run<Inventory>("local t = ... t.b = {#t.a} return t", Inventory{{"a", {5, 6}}});
    CHECK(after == Inventory{{"a", {5, 6}}, {"b", {2}}});
    CHECK(lua.run<Size>("local s = ... return {w = s.h, h = s.w}", Size{3, 4}).width == 4);
}

TEST_CASE("a handle keeps its value alive, and no longer") {
    State lua;
    Value kept = lua.run("return setmetatable({}, {__gc = function() collected = true end})");
    lua.collect_garbage();
    CHECK_FALSE(lua["collected"]);
    kept = {};
    lua.collect_garbage();
    CHECK(lua["collected"]);
}

TEST_CASE("an operation keeps its operands, even if a finaliser resets their handles first") {
    State lua;
    const Table target = lua.new_table();
    const Value key = lua.make("key");
    Value operand;
    lua["drop"] = [&] {
        operand = {};
        lua.collect_garbage();
    };
    const Function arm = lua.run<Function>(R"(
        local text = ("x"):rep(5000)
        return function()
            local operand = text .. "!"
            setmetatable({}, {__gc = drop})
            return operand, text:rep(1000)
        end)");
    operand = arm();
    target.raw_set(key, operand);
#ifndef LUAPP_GC_STRESS
    CHECK(operand.type() == Type::nil);
#endif
    CHECK(target.raw_get(key).as<std::string>() == std::string(5000, 'x') + "!");
}

TEST_CASE("handles follow a state that moves, and are nil once it closes") {
    State first;
    const Table table = first.new_table("answer", 42);
    {
        State second = std::move(first);
        CHECK(&table.state() == &second);
        CHECK(table["answer"] == 42);
    }
    CHECK(table.type() == Type::nil);
    CHECK(message_of([&] { table["answer"].get(); }) == "the handle is empty, or its Lua state is closed");
}

TEST_CASE("objects do not pass between states") {
    State first;
    State second;
    second["number"] = first.make(7);
    CHECK(second["number"] == 7);
    CHECK(message_of([&] { second["table"] = first.new_table(); }) ==
          "the value belongs to another Lua state");
}

TEST_CASE("loaded text has a name and may have its own globals") {
    State lua;
    const Table scope = lua.new_table("x", 20);
    lua.load("y = x + 1", "rule", scope)();
    CHECK((scope["y"] == 21 && !lua["y"]));
    CHECK(message_of([&] { lua.load("x = = 1", "rule"); }) == "rule:1: unexpected symbol near '='");
}

TEST_CASE("a state survives reaching its memory limit", "[heavy]") {
    constexpr std::size_t limit = 4 << 20;
    State lua({.memory_limit = limit});
    CHECK_THROWS_AS(lua.run("local t = {} for i = 1, 1e9 do t[i] = {i} end"), MemoryError);
    CHECK_THROWS_AS(lua.make(std::string(2 * limit, 'x')), MemoryError);
    CHECK(text_of(lua, "select(2, pcall(string.rep, 'x', 1 << 23))") == "not enough memory");

    lua.run("for i = 1, 1e6 do local garbage = {i} end");
    for (int round = 0; round < 100; ++round) lua.make(std::string(limit / 4, 'x'));
    CHECK(lua.memory_in_use() <= limit);
    CHECK_THROWS_AS(State({.memory_limit = 1000}), MemoryError);
}
