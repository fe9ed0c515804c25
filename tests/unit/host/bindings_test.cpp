// The C++ types that bindings pass, beyond numbers, strings and plain objects.
#include <array>
#include <functional>
#include <map>
#include <memory>
#include <variant>

#include "unit/host/support.hpp"

using namespace luapp;
using namespace luapp::testing;

namespace {

struct Spot {
    int x = 0;

    int get() const { return x; }
    void set(int value) { x = value; }
};

struct Entity {
    std::vector<int> items{1, 2, 3};
    std::vector<std::vector<int>> grid{{1, 2}, {3}};
    std::vector<Spot> path{{1}, {2}};
    std::vector<bool> flags{false};
    std::map<std::string, int> stock{{"tea", 1}};
    std::array<float, 2> size{};
    Spot home;
    std::function<int()> on_hit;
};

struct Hero : Entity {};

enum class Colour : std::uint8_t { red = 1, green = 4 };

struct Bound {
    Bound() {
        lua["Spot"] = lua.define_class<Spot>("Spot")
                          .factory([](int x) { return Spot{x}; })
                          .field("x", &Spot::x)
                          .method("get", &Spot::get)
                          .method("set", &Spot::set);
        lua["Entity"] = lua.define_class<Entity>("Entity")
                            .field("items", &Entity::items)
                            .field("grid", &Entity::grid)
                            .field("path", &Entity::path)
                            .field("flags", &Entity::flags)
                            .field("stock", &Entity::stock)
                            .field("size", &Entity::size)
                            .field("home", &Entity::home)
                            .field("on_hit", &Entity::on_hit);
        lua["e"] = &entity;
    }

    State lua;
    Entity entity;
};

}  // namespace

TEST_CASE_METHOD(Bound, "a container that is a field changes in place") {
    lua.run(R"(
        e.items[1] = 9 table.insert(e.items, 4) table.remove(e.items, 2) table.sort(e.items)
        e.grid[2][2] = 7 e.path[2].x = 5 e.flags[1] = true e.size[2] = 1.5
        e.stock.jam = 2 e.stock.tea = nil)");
    CHECK(entity.items == std::vector{3, 4, 9});
    CHECK(entity.grid[1] == std::vector{3, 7});
    CHECK(entity.path[1].x == 5);
    CHECK(entity.flags[0]);
    CHECK(entity.size[1] == 1.5F);
    CHECK(entity.stock == std::map<std::string, int>{{"jam", 2}});
    CHECK(error_in(lua, "e.items[9] = 1") == "script:1: index 9 is out of range");
    CHECK(error_in(lua, "e.size[3] = 1") == "script:1: index 3 is out of range");
}

TEST_CASE_METHOD(Bound, "such a container reads as a table") {
    CHECK(
        text_of(lua,
                "type(e.items) .. #e.items .. table.concat(e.items) .. tostring(e.items[4] or e.items.x)") ==
        "table3123nil");
    CHECK(lua.run<std::string>("local s = '' for k, v in pairs(e.stock) do s = s .. k .. v end return s") ==
          "tea1");
    CHECK(lua.run<std::vector<int>>("return e.items") == entity.items);
    CHECK(lua.run<std::map<std::string, int>>("return e.stock") == entity.stock);
}

TEST_CASE_METHOD(Bound, "an element follows its container, and says when it is gone") {
    lua.run("second = e.path[2] for i = 3, 100 do e.path[i] = Spot(i) end");
    CHECK(text_of(lua, "second.x") == "2");
    entity.path.clear();
    CHECK(error_in(lua, "return second.x") == "script:1: bad self for field 'x' (this Spot is gone)");
}

TEST_CASE_METHOD(Bound, "an overload that needs no coercion is preferred") {
    lua["kind"] = Overloads([](int) { return "int"; }, [](const std::string&) { return "string"; });
    lua["other"] = Overloads([](std::string_view) { return "string"; }, [](double) { return "double"; });
    lua["only"] = Overloads([](const Table&) { return "table"; }, [](int) { return "int"; });
    CHECK(text_of(lua, "kind('42') .. kind(42) .. other(1) .. only('42')") == "stringintdoubleint");
}

TEST_CASE_METHOD(Bound, "a function field takes nil") {
    lua.run("e.on_hit = function() return 3 end");
    CHECK(entity.on_hit() == 3);
    lua.run("e.on_hit = nil");
    CHECK_FALSE(entity.on_hit);
}

TEST_CASE_METHOD(Bound, "a method that Lua gives a base is inherited") {
    lua.define_class<Hero>("Hero").base<Entity>();
    lua["hero"] = Hero{};
    lua.run("function Entity:count() return #self.items end");
    CHECK(text_of(lua, "hero:count()") == "3");
    lua.run("function Entity:count() return 0 end");
    CHECK(text_of(lua, "hero:count()") == "0");
}

TEST_CASE_METHOD(Bound, "calling a class constructs") {
    CHECK(text_of(lua, "Spot(4).x") == "4");
    CHECK(error_in(lua, "Entity()") == "script:1: Entity has no constructor");
}

TEST_CASE_METHOD(Bound, "an enumeration with names is checked") {
    lua["paint"] = [](Colour colour) { return colour; };
    CHECK(text_of(lua, "paint(2)") == "2");
    lua["Colour"] = lua.define_enum<Colour>("Colour", {{"red", Colour::red}, {"green", Colour::green}});
    CHECK(text_of(lua, "paint(Colour.green) .. paint('red')") == "41");
    CHECK(error_in(lua, "paint(2)") == "script:1: bad argument #1 to 'paint' ('2' is no Colour)");
    CHECK(error_in(lua, "paint(Colour.blue)") ==
          "script:1: bad argument #1 to 'paint' (Colour expected, got nil)");
}

TEST_CASE_METHOD(Bound, "a pointer to const is read-only throughout") {
    lua["c"] = static_cast<const Entity*>(&entity);
    CHECK(text_of(lua, "c.home:get() .. c.items[1] .. c.path[2].x .. tostring(c == e)") == "012true");
    for (const char* change :
         {"c.home.x = 1", "c.home:set(1)", "c.items[1] = 2", "c.path[1].x = 2", "c.items = {}"})
        CHECK(error_in(lua, change).find("is read-only") != std::string::npos);
}

TEST_CASE_METHOD(Bound, "addresses, arrays, variants and weak pointers convert") {
    lua["address"] = static_cast<void*>(&entity);
    CHECK(lua["address"].as<void*>() == &entity);
    lua["flip"] = [](std::array<int, 2> pair) { return std::array{pair[1], pair[0]}; };
    CHECK(text_of(lua, "table.concat(flip{1, 2})") == "21");
    CHECK(error_in(lua, "flip{1}") == "script:1: bad argument #1 to 'flip' (2 elements expected, got 1)");
    lua["which"] = [](const std::variant<std::monostate, int, std::string, Spot>& given) {
        return given.index();
    };
    CHECK(text_of(lua, "which() .. which(1) .. which('1') .. which(Spot(1))") == "0123");
    CHECK(lua.make(std::variant<int, std::string>("a")) == "a");

    auto shared = std::make_shared<Spot>();
    const std::weak_ptr<Spot> weak = shared;
    CHECK(lua.make(weak).as<std::weak_ptr<Spot>>().lock() == shared);
    CHECK(lua.make(std::weak_ptr<Spot>()) == nullptr);
}

TEST_CASE_METHOD(Bound, "a unique pointer takes its object from Lua") {
    std::unique_ptr<Entity> kept;
    lua["keep"] = [&](std::unique_ptr<Entity> given, int) { kept = std::move(given); };
    lua["own"] = std::make_unique<Entity>();
    lua.run("home, items = own.home, own.items assert(not pcall(keep, own, {})) keep(own, 1)");
    CHECK(kept->items.size() == 3);
    kept.reset();
    for (const char* use : {"return own.home", "return home.x", "return #items"})
        CHECK(error_in(lua, use).find("is gone") != std::string::npos);
    CHECK(error_in(lua, "keep(e, 1)") ==
          "script:1: bad argument #1 to 'keep' (this Entity cannot be given away)");
    CHECK(lua.run<std::unique_ptr<Spot>>("return Spot(7)")->x == 7);
}
