// What the optimiser makes of small programs. That the results are right is for the tests in `tests/lua`.
#include "opt/plan.hpp"

#include <algorithm>
#include <string>

#include "unit/catch.hpp"
#include "unit/planning.hpp"

namespace luapp::opt {
namespace {

using ssa::Op;
using ssa::Rep;

class Planned {
public:
    explicit Planned(const std::string& source, const Dialect& dialect = {})
        : program_(script_of(source, "main.lua", dialect)), plan_(plan_of(program_)) {
        CHECK(plan_.faults.empty());
    }

    const FunctionPlan& function(std::string_view name) const {
        const std::vector<ir::Function>& functions = program_.modules.front().chunk.functions;
        const auto found = std::ranges::find(functions, name, &ir::Function::name);
        REQUIRE(found != functions.end());
        return plan_.modules.front()[static_cast<std::size_t>(found - functions.begin())];
    }

    const FunctionPlan& script() const { return plan_.modules.front().front(); }

    const ssa::Graph& graph(std::string_view name) const {
        const std::optional<ssa::Graph>& whole = function(name).whole;
        REQUIRE(whole);
        return *whole;
    }

    bool explains(std::string_view text) const { return plan_.explanation.find(text) != std::string::npos; }

private:
    ir::Program program_;
    Plan plan_;
};

/// The representations of the results of all such operations that are not on a way out.
std::vector<Rep> results_of(Op op, const ssa::Graph& graph) {
    std::vector<Rep> results;
    for (const ssa::BlockId block : reachable_blocks(graph)) {
        for (const ssa::NodeId node : graph.at(block).nodes) {
            if (!graph.at(block).is_cold && graph.at(node).op == op) results.push_back(graph.at(node).rep);
        }
    }
    return results;
}

std::size_t count_of(Op op, const ssa::Graph& graph) { return results_of(op, graph).size(); }

bool makes_no_call(const ssa::Graph& graph) {
    return std::ranges::none_of(
        std::array{Op::call_direct, Op::call_value, Op::call_list, Op::tail_call_list, Op::operate},
        [&](Op op) { return count_of(op, graph) != 0; });
}

/// The library calls `work` many times, so it has to be specialised as a whole.
std::string with_hot_work(const std::string& source) { return source + "\ntable.sort({}, work)"; }

TEST_CASE("types flow from callers to unboxed parameters") {
    const Planned planned(R"(
        local function fib(n) if n < 2 then return n end return fib(n - 1) + fib(n - 2) end
        print(fib(20)))");
    const ssa::Graph& fib = planned.graph("fib");
    CHECK(fib.parameter_types == std::vector{ir::types::integer});
    CHECK(results_of(Op::add, fib) == std::vector(count_of(Op::add, fib), Rep::integer));
    CHECK(count_of(Op::call_direct, fib) >= 2);
    CHECK(count_of(Op::call_value, fib) == 0);
}

TEST_CASE("operators on objects are inlined, and only the last object is made") {
    const Planned planned(with_hot_work(R"(
        local Vec = {}
        local function vec(x, y) return setmetatable({x = x, y = y}, Vec) end
        function Vec.__add(a, b) return vec(a.x + b.x, a.y + b.y) end
        function Vec.__mul(a, k) return vec(a.x * k, a.y * k) end
        local a, b = vec(1.0, 2.0), vec(3.0, 4.0)
        local function work() return a + b * 2 end)"));
    const ssa::Graph& work = planned.graph("work");
    CHECK(makes_no_call(work));
    CHECK(count_of(Op::make_table, work) == 1);
    CHECK(results_of(Op::multiply, work) == std::vector{Rep::real, Rep::real});
    CHECK(planned.explains("main.lua:7: inlined Vec.__mul"));
}

TEST_CASE("a field is loaded once until something may have written it") {
    const Planned planned(with_hot_work(R"(
        local point = {x = 1, y = 2}
        local function work()
            local square = point.x * point.x
            point.y = square
            square = square + point.x
            io.write(square)
            return point.x
        end)"));
    const ssa::Graph& work = planned.graph("work");
    CHECK(count_of(Op::has_shape, work) == 1);
    // Before and after the call.
    CHECK(count_of(Op::slot, work) == 2);
}

TEST_CASE("builtins and their loops are expanded behind a guard") {
    const Planned planned(with_hot_work(R"(
        local list = {1.5, 2.5}
        local function work()
            local sum = 0.0
            for _, value in ipairs(list) do sum = sum + math.sqrt(value) end
            return sum
        end)"));
    const ssa::Graph& work = planned.graph("work");
    CHECK(makes_no_call(work));
    CHECK(count_of(Op::square_root, work) > 0);
    CHECK(count_of(Op::is_in_place, work) > 0);
}

TEST_CASE("a builtin that the program replaces is not expanded") {
    const Planned planned(with_hot_work(R"(
        function math.sqrt(x) return x end
        local function work() return math.sqrt(2.0) end)"));
    CHECK(count_of(Op::square_root, planned.graph("work")) == 0);
    CHECK(planned.explains("inlined math.sqrt"));
}

TEST_CASE("a store under a computed key does not blur the members of a library or a module") {
    const Planned planned(with_hot_work(R"(
        local M = {}
        function M.twice(n) return n + n end
        _G[io.read()], string[io.read()], M[io.read()] = load(io.read())()
        local byte = string.byte
        local function work(s) return M.twice(byte(s, 1)) > 9 end)"));
    CHECK(count_of(Op::byte_at, planned.graph("work")) == 1);
    CHECK(makes_no_call(planned.graph("work")));
}

TEST_CASE("a default that a copying loop overrides may be either") {
    const Planned planned(with_hot_work(R"(
        local options = {scale = 1}
        for key, value in pairs {scale = 1.5} do options[key] = value end
        local function work() return options.scale * 3 > 4 end)"));
    const std::vector<Rep> products = results_of(Op::multiply, planned.graph("work"));
    CHECK(std::ranges::count(products, Rep::integer) < std::ssize(products));
}

TEST_CASE("one known call does not decide the kind of number that unseen callers give") {
    const Planned planned(R"(
        local function weigh(n) return n * 2 end
        assert(weigh(1) == 2)
        load(io.read())(weigh))");
    CHECK(planned.graph("weigh").parameter_types == std::vector{ir::types::any});
}

TEST_CASE("where every number is a float, a hash is an integer again unless a fraction may go into it") {
    const auto comes_back = [](const std::string& step) {
        const Planned planned(with_hot_work("local x = 0\nlocal function work() x = x + " + step +
                                            " return x * 73856093 % 1000 end"),
                              {.version = Version::lua51, .enabled = {}});
        return count_of(Op::whole_part, planned.graph("work")) != 0;
    };
    CHECK(comes_back("1"));
    CHECK_FALSE(comes_back("0.25"));
}

TEST_CASE("a builtin that demands a type is expanded, whatever else its argument might be") {
    const Planned planned(with_hot_work(R"(
        local things = {io.stdout, "text", 1, {}}
        local function work(n)
            for _, item in ipairs(things[n]) do table.insert(things[n + 1], things[item]:sub(1, 1)) end
        end)"));
    CHECK(makes_no_call(planned.graph("work")));
}

TEST_CASE("the length of a list is not left to a handler that only some stranger has") {
    const Planned planned(with_hot_work(R"(
        local list = {}
        setmetatable(load(io.read())(list), {__len = function() return 0 end})
        local function work(item) list[#list + 1] = item end)"));
    CHECK(count_of(Op::array_length, planned.graph("work")) == 1);
    CHECK(makes_no_call(planned.graph("work")));
}

TEST_CASE("a root is read back from the frame after a call, and an exit passes none of them") {
    const Planned planned(with_hot_work("local function work(a, b) print() return a.x + b.x end"));
    const ssa::Graph& work = planned.graph("work");
    CHECK(count_of(Op::register_value, work) == 2);
    const auto borrows_both = [](const ssa::Site& site) { return site.borrowed.size() == 2; };
    CHECK(std::ranges::any_of(work.sites, borrows_both));
}

TEST_CASE("a closure that is only called is never made") {
    const Planned planned(with_hot_work(R"(
        local function times(n, action) for i = 1, n do action(i) end end
        local function work()
            local sum = 0
            times(10, function(i) sum = sum + i end)
            return sum
        end)"));
    const ssa::Graph& work = planned.graph("work");
    CHECK(makes_no_call(work));
    CHECK(count_of(Op::make_closure, work) + count_of(Op::make_cell, work) == 0);
}

TEST_CASE("a loop may keep an unmade object that holds a made one") {
    const Planned planned(with_hot_work(R"(
        local function work(n)
            local inner = {}
            local outer = {inner = inner}
            print(inner)
            for i = 1, 10 do if n then print(i) end end
            return outer.inner
        end)"));
    CHECK(count_of(Op::make_table, planned.graph("work")) == 1);
}

TEST_CASE("tables get slots for the fields that they gain later") {
    const Planned planned(R"(
        local function make() local node = {key = 1} node.next = false return node end
        print(make()))");
    CHECK(planned.function("make").layouts == std::vector<ssa::Layout>(1, {{"key", "next"}}));
}

TEST_CASE("of code that runs once, only the loops are specialised") {
    const Planned planned(R"(
        local function greet() print("hello") end
        greet()
        for i = 1, 10 do print(i) end)");
    CHECK(!planned.function("greet").whole);
    CHECK(!planned.script().whole);
    CHECK(planned.script().loops.size() == 1);
}

TEST_CASE("generic code has a way in for every way out") {
    const Planned planned(with_hot_work(R"(
        local box = {value = 1, step = 2}
        local function bump() box.value = box.value + 1 return box.step + 1 end
        local function work() return bump() * 2 end)"));
    CHECK(makes_no_call(planned.graph("work")));
    CHECK(!planned.function("bump").resume_points.empty());
    CHECK(!planned.function("work").resume_points.empty());
}

TEST_CASE("the explanation says why code stays generic") {
    std::string long_body;
    for (int i = 0; i < 2000; ++i) long_body += "a = a + b ";
    CHECK(Planned(with_hot_work("local function work(a, b) " + long_body + "end"))
              .explains("main.lua:1: left generic: it is too long"));
}

TEST_CASE("the budget goes to the hottest code") {
    std::string source = "local t, steps = {x = 1}, {}\n";
    for (int i = 0; i < 400; ++i) {
        source += "steps[#steps + 1] = function() for i = 1, 2 do";
        for (int j = 0; j < 10; ++j) source += " print(t.x + i)";
        source += " end end\n";
    }
    source +=
        "local function work() for i = 1, 9 do for j = 1, 9 do for k = 1, 9 do t.x = k end end end end\n"
        "for _, step in ipairs(steps) do step() end";
    const Planned planned(with_hot_work(source));
    CHECK(planned.explains("hotter code has used up the budget"));
    CHECK(planned.function("work").whole);
}

TEST_CASE("in a large program, a walk over a tree comes before code that makes text") {
    std::string source = "local steps = {}\n";
    for (int i = 0; i < 900; ++i) {
        source += "steps[#steps + 1] = function(t) for i = 1, 2 do";
        for (int j = 0; j < 4; ++j) source += " print(t.x .. i)";
        source += " end end\n";
    }
    source += "local function walk(node)";
    for (int i = 0; i < 20; ++i)
        source += " if node.tag == 'tag" + std::to_string(i) + "' then walk(node.left) end";
    const Planned planned(source + " end\nwalk {}\nfor _, step in ipairs(steps) do step {x = 1} end");
    CHECK(planned.explains("hotter code has used up the budget"));
    CHECK(planned.function("walk").whole);
}

TEST_CASE("a loop that only computes is specialised after the budget is spent") {
    std::string source = "local t, steps = {x = 1}, {}\n";
    for (int i = 0; i < 400; ++i) {
        source += "steps[#steps + 1] = function() for i = 1, 2 do for j = 1, 2 do";
        for (int j = 0; j < 10; ++j) source += " print(t.x + i)";
        source += " end end end\n";
    }
    source += "local function mix() for i = 1, 9 do";
    for (int j = 0; j < 50; ++j) source += " t.x = t.x * 3 ~ i";
    source += " end end\nsteps[#steps + 1] = mix\nfor _, step in ipairs(steps) do step() end";
    const Planned planned(source);
    CHECK(planned.explains("hotter code has used up the budget"));
    CHECK(planned.function("mix").whole);
}

}  // namespace
}  // namespace luapp::opt
