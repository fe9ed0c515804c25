// What source lowers to, and what the verifier makes of damaged IR.
#include "ir/lower.hpp"

#include <algorithm>
#include <string>

#include "ir/printer.hpp"
#include "ir/registers.hpp"
#include "ir/sites.hpp"
#include "ir/verifier.hpp"
#include "unit/catch.hpp"

namespace luapp::ir {
namespace {

using namespace std::string_literals;

Chunk lowered(std::string_view source, const LoweringOptions& options = {}) {
    Chunk chunk = compile_chunk(source, options);
    if (const std::optional<std::string> fault = find_fault(chunk)) FAIL(*fault);
    return chunk;
}

/// The code of the last function, on one line.
std::string code_of(std::string_view source, const LoweringOptions& options = {}) {
    const Chunk chunk = lowered(source, options);
    std::string text;
    for (const Instruction& instruction : chunk.functions.back().code) {
        text += (text.empty() ? "" : "; ") + print(chunk.functions.back(), instruction);
    }
    return text;
}

/// With the parameters `a`, `b` and `c` in r0, r1 and r2.
std::string body_of(const std::string& body) { return code_of("return function(a, b, c) " + body + " end"); }

std::ptrdiff_t count_of(Opcode op, const Chunk& chunk) {
    const std::vector<Instruction>& code = chunk.functions.front().code;
    return std::count_if(code.begin(), code.end(), [&](const Instruction& each) { return each.op == op; });
}

std::string repeated(std::string_view piece, std::size_t count) {
    std::string text;
    while (count-- > 0) text += piece;
    return text;
}

TEST_CASE("locals and constants are operands") {
    CHECK(body_of("a = b * 2 + c.x return a") ==
          R"(r3 = multiply r1, 2; r4 = get_index r2, "x"; r0 = add r3, r4; return_values r0)");
    CHECK(body_of("a, b = b, a") == "r3 = move r1; r1 = move r0; r0 = move r3; return_values");
    CHECK(body_of("a[b], b = 1, 2") == "r3 = move r1; r1 = move 2; set_index r0, r3, 1; return_values");
    CHECK(body_of("x = a") == R"(set_index ^_ENV, "x", r0; return_values)");
}

TEST_CASE("conditions are jumps") {
    CHECK(body_of("if a > 1 and not b then c = 0 end") ==
          "jump_if_less not 1, r0, @3; jump_if r1, @3; r2 = move 0; return_values");
    CHECK(body_of("a = a or 1") == "jump_if r0, @2; r0 = move 1; return_values");
}

TEST_CASE("only variables that are captured and assigned get cells") {
    const char* source = "local k, n = 1, 2 local function f() n = k return f end";
    const std::vector<Upvalue> upvalues = lowered(source).functions.back().upvalues;
    REQUIRE(upvalues.size() == 3);
    CHECK((upvalues[0].in_cell && !upvalues[0].known_constant));
    CHECK((!upvalues[1].in_cell && upvalues[1].known_constant == Constant{std::int64_t{1}}));
    CHECK((!upvalues[2].in_cell && upvalues[2].known_function == FunctionId{1}));
    CHECK(count_of(Opcode::new_cell, lowered(source, {.dialect = {}, .all_upvalues_in_cells = true})) == 3);
}

TEST_CASE("a pending close prevents a tail call") {
    CHECK(body_of("return a()") == "r3 = move r0; tail_call r3");
    CHECK(body_of("local x <close> = a return b()") ==
          "r3 = move r0; mark_close r3; r4 = move r1; results = call r4; close r3, results; return_values "
          "results");
    const char* in_loop = "for _ in f do return g() end";
    CHECK(count_of(Opcode::tail_call, lowered(in_loop)) == 0);
    CHECK(count_of(Opcode::tail_call, lowered(in_loop, {.dialect = {Version::lua53, {}}})) == 1);
}

TEST_CASE("operands have the names that errors give them") {
    const auto names_in = [](const std::string& sum) {
        const Chunk chunk = lowered("local a return " + sum);
        return site_names(chunk.functions.front().code.end()[-2].names);
    };
    CHECK(names_in("a + b") == "la\0gb\0"s);
    CHECK(names_in("a.b.c + a[1]") == "fc\0finteger index\0"s);
    CHECK(names_in("a() + a[a]") == "-\0f?\0"s);
    CHECK(names_in("_ENV.x + (a or b)") == "gx\0"s);
}

TEST_CASE("large constant constructors are data") {
    CHECK(count_of(Opcode::data_table, lowered("return {" + repeated("1,", 23) + "}")) == 0);
    CHECK(code_of("return {" + repeated("{1, x = -0.0},", 8) + "}") ==
          "r0 = data_table data 8; return_values r0");
    CHECK(code_of("return {" + repeated("1,", 24) + "f, k = g}") ==
          R"(r0 = data_table data 0; r1 = get_index ^_ENV, "f"; init_list r0, at 25, r1; )"
          R"(r1 = get_index ^_ENV, "g"; init_field r0, "k", r1; return_values r0)");
    for (const char* order_matters : {"[1.0] = 2", "[nil] = 2", "[k] = 2", "k = f, k = 2", "f()"}) {
        CHECK(count_of(Opcode::data_table, lowered("return {" + repeated("1,", 30) + order_matters + "}")) ==
              0);
    }
    CHECK(count_of(Opcode::init_list, lowered("return {" + repeated("f,", 101) + "}")) == 3);
}

TEST_CASE("so are small ones in long straight code") {
    const std::string start = repeated("f()", 500);
    CHECK(count_of(Opcode::data_table, lowered(start + "f{1} t[1] = {x = 1, y = 2, z = z}")) == 2);
    CHECK(count_of(Opcode::data_table, lowered(start + "while x do for i = 1, 2 do end f{1} end f{2}")) == 1);
}

TEST_CASE("long flat source needs neither deep recursion nor many registers") {
    const auto is_flat = [](const Chunk& chunk) { return chunk.functions.front().register_count <= 3; };
    CHECK(is_flat(lowered("return x" + repeated(" + x", 10'000))));
    CHECK(is_flat(lowered("return x" + repeated(" or x and x < 1", 10'000))));
    CHECK(is_flat(lowered("return x" + repeated(".a:b(1)[2]", 10'000))));
    CHECK(is_flat(lowered("if x then" + repeated(" elseif x == 1 then f()", 1'000) + " end")));
    CHECK(code_of("return {" + repeated("{1, 'a', k = true},", 50'000) + "}") ==
          "r0 = data_table data 50000; return_values r0");
}

TEST_CASE("hooks come before each line") {
    CHECK(code_of("local a, b = 1, 2\nwhile a do a = nil end", {.dialect = {}, .debug = true}) ==
          "hook; r0 = move 1; r1 = move 2; hook; jump_if not r0, @7; r0 = move nil; jump @3; hook; "
          "return_values");
}

TEST_CASE("the verifier finds damage") {
    // r0 = get_index f; r1 = get_index g; results = call r1; call r0, results; return_values
    Chunk chunk = lowered("f(g())");
    std::vector<Instruction>& code = chunk.functions.front().code;
    const auto fault = [&] { return find_fault(chunk).value_or("none"); };

    SECTION("a root that was never written") {
        code[0].live = 1;
        CHECK(fault() == "function 0 @0: r0 is live but may be invalid");
    }
    SECTION("a value that a collection may have freed") {
        code[1].live = 0;
        CHECK(fault() == "function 0 @2: r0 is live but may be invalid");
    }
    SECTION("a value that only one path writes") {
        code.insert(code.begin(), {.op = Opcode::jump_if, .a = code[0].a, .target = Pc{2}});
        CHECK(fault() == "function 0 @2: r0 is live but may be invalid");
    }
    SECTION("open results that nothing takes") {
        code[3].tail = Tail::none;
        CHECK(fault() == "function 0 @3: open results do not match their use");
    }
    SECTION("a constant that is not there") {
        code[0].b.index = 9;
        CHECK(fault() == "function 0 @0: an operand is out of range");
    }
    SECTION("no end") {
        code.pop_back();
        CHECK(fault() == "function 0 @4: control runs off the end");
    }
}

}  // namespace
}  // namespace luapp::ir
