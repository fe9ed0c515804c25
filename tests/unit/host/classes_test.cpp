// C++ objects as userdata.
#include <memory>

#include "unit/host/support.hpp"

using namespace luapp;
using namespace luapp::testing;

namespace {

struct Point {
    double x = 0;
    double y = 0;

    Point(double across, double down) : x(across), y(down) {}
    double dot(const Point& other) const { return x * other.x + y * other.y; }
    Point operator+(const Point& other) const { return {x + other.x, y + other.y}; }
};

struct Named {
    const std::string name = "nobody";
    std::string greeting() const { return "I am " + name; }
};

struct Body {
    Point position{1, 2};
};

struct Actor : Named, Body {
    explicit Actor(int& alive) : counted(alive) {}

    Counted counted;
    Function on_hit;
};

void define_classes(State& lua) {
    lua["Point"] =
        lua.define_class<Point>("Point")
            .constructor<double, double>()
            .field("x", &Point::x)
            .property("sum", [](const Point& point) { return point.x + point.y; })
            .method("dot", &Point::dot)
            .method("__add", &Point::operator+)
            .method("__index", [](const Point& point, int axis) { return axis == 1 ? point.x : point.y; });
    lua.define_class<Named>("Named").field("name", &Named::name).method("greeting", &Named::greeting);
    lua.define_class<Body>("Body").field("position", &Body::position);
    lua.define_class<Actor>("Actor").base<Named>().base<Body>().field("on_hit", &Actor::on_hit);
}

}  // namespace

TEST_CASE("a class has constructors, fields, methods and metamethods") {
    State lua;
    define_classes(lua);
    lua.run("p = Point.new(1, 2) + Point.new(3, 4) p.x = p.x + 1");
    CHECK(text_of(lua, "p.sum .. ' ' .. p:dot(p) .. ' ' .. p[2]") == "11.0 61.0 6.0");
    CHECK(lua["p"].as<Point&>().x == 5);
    CHECK(lua["p"].to_string().starts_with("Point: 0x"));
}

TEST_CASE("the misuse of an object is an error that names it") {
    int alive = 0;
    State lua;
    define_classes(lua);
    lua["actor"] = Actor(alive);
    lua["p"] = Point(1, 2);
    CHECK(error_in(lua, "p:dot(actor)") == "script:1: bad argument #1 to 'dot' (Point expected, got Actor)");
    CHECK(error_in(lua, "p.dot(io.stdout)") ==
          "script:1: bad argument #1 to 'dot' (Point expected, got FILE*)");
    CHECK(error_in(lua, "p.x = {}") == "script:1: bad value for field 'x' (number expected, got table)");
    CHECK(error_in(lua, "p.z = 1") == "script:1: Point has no field 'z'");
    CHECK(error_in(lua, "actor.name = 'x'") == "script:1: field 'name' of Actor is read-only");
    CHECK(message_of([&] { lua.make(Counted(alive)); }) ==
          "class 'luapp::testing::Counted' is not defined in this Lua state");
    CHECK(alive == 1);
}

TEST_CASE("an object passes as each of its bases") {
    int alive = 0;
    State lua;
    define_classes(lua);
    const auto actor = std::make_shared<Actor>(alive);
    lua["actor"] = actor;
    CHECK(text_of(lua, "actor:greeting() .. actor.position.x") == "I am nobody1.0");
    CHECK(lua["actor"].as<Body*>() == actor.get());
    CHECK(lua["actor"].as<std::shared_ptr<Body>>() == actor);
    CHECK_FALSE(lua["actor"].is<Point>());
}

TEST_CASE("Lua destroys what it owns, and only that") {
    int alive = 0;
    Actor borrowed(alive);
    const auto shared = std::make_shared<Actor>(alive);
    {
        State lua;
        define_classes(lua);
        const auto fill = [&] {
            lua["all"] =
                lua.new_table(1, Actor(alive), 2, std::make_unique<Actor>(alive), 3, &borrowed, 4, shared);
        };
        fill();
        CHECK((alive == 4 && shared.use_count() == 2));
        lua["all"] = nullptr;
        lua.collect_garbage();
        CHECK((alive == 2 && shared.use_count() == 1));
        fill();
    }
    CHECK((alive == 2 && shared.use_count() == 1));
}

TEST_CASE("an object that is lent twice is one value") {
    State lua;
    define_classes(lua);
    Point point(1, 2);
    CHECK(lua["rawequal"].call<bool>(&point, &point));
    lua.run("(...).x = 9", &point);
    CHECK(point.x == 9);
}

TEST_CASE("a member keeps its owner alive") {
    int alive = 0;
    State lua;
    define_classes(lua);
    lua.run("position = (...).position", Actor(alive));
    lua.collect_garbage();
    CHECK(alive == 1);
    CHECK(text_of(lua, "position.sum") == "3.0");
    lua["position"] = nullptr;
    lua.collect_garbage();
    CHECK(alive == 0);
}

TEST_CASE("a finaliser never sees a destroyed object") {
    int alive = 0;
    State lua;
    define_classes(lua);
    lua.run("setmetatable({...}, {__gc = function(t) saved = t[1] end})", Actor(alive));
    lua.collect_garbage();
    lua.collect_garbage();
    CHECK(alive == 1);
    CHECK(text_of(lua, "saved.name") == "nobody");
}

TEST_CASE("an object that holds a handle to itself dies with the state") {
    int alive = 0;
    {
        State lua;
        define_classes(lua);
        lua.run("local actor = ... actor.on_hit = function() return actor end", Actor(alive));
    }
    CHECK(alive == 0);
}
