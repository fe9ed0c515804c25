// The text of the generated C++. That it compiles and runs is for the tests in `tests/lua`.
#include "emit/emit.hpp"

#include <algorithm>
#include <string>

#include "emit/spelling.hpp"

#include "unit/catch.hpp"
#include "unit/planning.hpp"

namespace luapp::emit {
namespace {

constexpr std::string_view source = R"(
local Stack = {}
Stack.__index = Stack
function Stack:push(item) self[#self + 1] = item end
local stack = setmetatable({}, Stack)
for i = 1, 10 do stack:push(i) end
)";

Output emitted(opt::Plan (*plan)(const ir::Program&) = plan_of, const std::string& file = "main.lua") {
    const ir::Program program = script_of(source, file);
    return emit_program(program, plan(program), {});
}

std::string text_of(const Output& output) {
    std::string text;
    for (const Fragment& fragment : output.fragments) text += fragment.text;
    return text;
}

bool has(std::string_view text, std::string_view part) { return text.find(part) != std::string_view::npos; }

bool is_plain(std::string_view text) {
    return std::ranges::all_of(text, [](char byte) { return byte >= ' ' && byte <= '~'; });
}

TEST_CASE("the same program gives the same bytes") { CHECK(text_of(emitted()) == text_of(emitted())); }

TEST_CASE("functions are named after Lua's, and lines lead back") {
    const std::string text = text_of(emitted());
    CHECK(has(text, "_Stack_push"));
    CHECK(has(text, "#line 4"));
    CHECK(has(text, "\"main.lua\""));
}

TEST_CASE("there is specialised code only if the plan has some") {
    const auto is_specialised = [](const Fragment& fragment) { return fragment.tier == Tier::specialised; };
    CHECK(std::ranges::any_of(emitted().fragments, is_specialised));
    CHECK(std::ranges::none_of(emitted(opt::plain_plan).fragments, is_specialised));
}

TEST_CASE("a file's name cannot start a line of C++") {
    CHECK(!has(text_of(emitted(plan_of, "a\"\n#error b\\")), "\n#error"));
}

TEST_CASE("any bytes stay inside a string literal or a comment") {
    std::string bytes;
    for (int byte = 0; byte < 256; ++byte) bytes += static_cast<char>(byte);
    CHECK(is_plain(string_literal(bytes)));
    CHECK(string_literal("\"\\") == R"("\"\\")");
    const std::string remark = comment("a */ b\n\\");
    CHECK(is_plain(remark));
    CHECK(remark.find("*/") == remark.size() - 2);
}

TEST_CASE("any name gives an identifier") { CHECK(identifier_part("a.b:c -- d") == "a_b_c_d"); }

}  // namespace
}  // namespace luapp::emit
