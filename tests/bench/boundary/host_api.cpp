// What crossing the host API costs, in nanoseconds for each operation. With WITH_SOL2, the same through sol2.
#include <algorithm>
#include <cstdio>
#include <cstdlib>
#include <ctime>

#ifdef WITH_SOL2
#include <sol/sol.hpp>
#else
#include <luapp/luapp.hpp>

extern "C" const luapp::rt::Bundle boundary_loops_bundle;
#endif

namespace {

constexpr int rounds = 1'000'000;

struct Vec {
    double x, y, z;

    double getx() const { return x; }
};

/// One with a field, which both libraries look up more slowly than a method.
struct Particle {
    double x;
};

template <typename Body>
void report(const char* name, Body body) {
    double best = 1e99;
    for (int repeat = 0; repeat < 3; ++repeat) {
        const std::clock_t start = std::clock();
        body();
        best = std::min(best, static_cast<double>(std::clock() - start));
    }
    std::printf("%s %.1f\n", name, best * 1e9 / CLOCKS_PER_SEC / rounds);
}

template <typename Step>
void report_each(const char* name, Step step) {
    report(name, [&] {
        for (int round = 0; round < rounds; ++round) step();
    });
}

}  // namespace

int main() {
#ifdef WITH_SOL2
    sol::state lua;
    lua.open_libraries();
    lua.new_usertype<Vec>("Vec", "getx", &Vec::getx);
    lua.new_usertype<Particle>("Particle", "x", &Particle::x);
    const sol::table loops = lua["require"]("boundary_loops");
    sol::table object = loops["object"];
    const sol::protected_function add = loops["add"];
    const sol::thread thread = sol::thread::create(lua);
    sol::coroutine yielder(thread.state(), loops.get<sol::function>("yielder"));
    const auto resume = [&] { return yielder().get<int>(); };
#else
    luapp::State lua(boundary_loops_bundle);
    lua.define_class<Vec>("Vec").method("getx", &Vec::getx);
    lua.define_class<Particle>("Particle").field("x", &Particle::x);
    const luapp::Table loops = lua.require("boundary_loops");
    const luapp::Table object = loops["object"];
    const luapp::Function add = loops["add"];
    const luapp::Coroutine yielder = lua.new_coroutine(loops["yielder"]);
    const auto resume = [&] { return yielder.resume<int>(); };
#endif
    lua["cadd"] = [](double a, double b) { return a + b; };
    lua["newvec"] = [](double x, double y, double z) { return Vec{x, y, z}; };
    lua["newfvec"] = [](double x) { return Particle{x}; };
    for (const char* name : {"lua_calls_c", "method", "index_field", "new_userdata"})
        report(name, [&] { loops[name](rounds); });

    double sum = 0;
    report_each("c_calls_lua", [&] { sum = add(sum, 1.0); });
    report_each("table_field_get_set", [&] {
        const double health = object["health"];
        object["health"] = health + 1;
    });
    report_each("resume", [&] { sum += resume(); });
    return sum == 6.0 * rounds ? EXIT_SUCCESS : EXIT_FAILURE;
}
