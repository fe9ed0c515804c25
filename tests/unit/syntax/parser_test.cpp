// What the parser builds, what it refuses and in which words.
#include "syntax/parser.hpp"

#include <string>

#include "syntax/error.hpp"
#include "syntax/printer.hpp"
#include "unit/catch.hpp"

namespace luapp::syntax {
namespace {

using namespace std::string_literals;

Error error_in(std::string_view source, Version version = Version::lua54) {
    try {
        parse(source, {version, {}});
    } catch (const Error& error) {
        return error;
    }
    Error none;
    none.message = "accepted";
    return none;
}

std::string verdict(std::string_view source, Version version = Version::lua54) {
    return error_in(source, version).message;
}

std::string hint_for(std::string_view source, Version version = Version::lua54) {
    return error_in(source, version).hint.value_or("no hint");
}

/// The constant that the expression folds to.
std::string folded(const std::string& expression) {
    const Tree tree = parse("return " + expression, {});
    const Constant* value = constant_of(*std::get<Return>(tree.statements.front().node).values.front());
    return value ? print(*value) : "not folded";
}

std::string repeated(std::string_view piece, std::size_t count) {
    std::string text;
    while (count-- > 0) text += piece;
    return text;
}

std::string numbered_names(const std::string& prefix, int count) {
    std::string names = prefix + "0";
    for (int i = 1; i < count; ++i) names += ',' + prefix + std::to_string(i);
    return names;
}

TEST_CASE("operators group by precedence") {
    CHECK(print(parse("return a or -b ^ c * d .. e", {})) == R"(function ? ...
  return
    disjunction
      global a
      or
        concat
          arithmetic
            -
              arithmetic
                global b
                ^
                  global c
            *
              global d
          ..
            global e
)");
}

TEST_CASE("a name means its innermost finished declaration") {
    CHECK(print(parse("local x local x = x return function() return x, y end", {})) == R"(function ? ...
  declare x#1
  declare x#2
    local x#1
  return
    function ?
      return
        upvalue x#2
        global y
)");
}

TEST_CASE("literals") {
    CHECK(folded("9223372036854775807") == "9223372036854775807");
    CHECK(folded("9223372036854775808") == "9223372036854775808.0");
    CHECK(folded("0x1ffffffffffffffff") == "-1");
    CHECK(folded("0x.8p2") == "2.0");
    CHECK(folded(R"('\65\x42\u{20AC}\z   \0')") == R"("AB\226\130\172\000")");
    CHECK(folded("[==[\r\na]]\n\rb]==]") == R"("a]]\010b")");
}

TEST_CASE("only what cannot fail is folded") {
    CHECK(folded("-7 // 2") == "-4");
    CHECK(folded("-7 % 2") == "1");
    CHECK(folded("2^53 | 1") == "9007199254740993");
    CHECK(folded("1 << -64") == "0");
    for (const char* expression : {"1 // 0", "1 % 0", "0 / 0", "-0.0", "1.5 | 1", "'1' + 1"}) {
        CHECK(folded(expression) == "not folded");
    }
}

TEST_CASE("errors have Lua's wording") {
    const auto [source, message] = GENERATE(table<const char*, const char*>({
        {"x = ", "unexpected symbol near <eof>"},
        {"x y", "syntax error near 'y'"},
        {"f() = 1", "syntax error near '='"},
        {"x = \1", "unexpected symbol near '<\\1>'"},
        {"if x then\nf()", "'end' expected (to close 'if' at line 1) near <eof>"},
        {"end", "<eof> expected near 'end'"},
        {"for x do end", "'=' or 'in' expected near 'do'"},
        {"a:b", "function arguments expected near <eof>"},
        {"function f(1) end", "<name> or '...' expected near '1'"},
        {"function f() return ... end", "cannot use '...' outside a vararg function near '...'"},
        {"x = 3x", "malformed number near '3x'"},
        {"x = 'a\n'", "unfinished string near ''a'"},
        {"x = [[", "unfinished long string (starting at line 1) near <eof>"},
        {"--[[", "unfinished long comment (starting at line 1) near <eof>"},
        {"x = [=a", "invalid long string delimiter near '[='"},
        {"x = '\\q'", "invalid escape sequence near ''\\q'"},
        {"x = '\\256'", "decimal escape too large near ''\\256''"},
        {"x = '\\xg'", "hexadecimal digit expected near ''\\xg'"},
        {"x = '\\u{80000000}'", "UTF-8 value too large near ''\\u{80000000'"},
        {"break", "break outside loop at line 1"},
        {"goto a", "no visible label 'a' for <goto> at line 1"},
        {"::a:: do ::a:: end", "label 'a' already defined on line 1"},
        {"goto a local x ::a:: f()", "<goto a> at line 1 jumps into the scope of local 'x'"},
        {"local x <const> = 1 x = 2", "attempt to assign to const variable 'x'"},
        {"local x <big>", "unknown attribute 'big'"},
        {"local a <close>, b <close>", "multiple to-be-closed variables in local list"},
    }));
    CHECK(verdict(source) == message);
}

TEST_CASE("hints name the cause") {
    using Catch::Matchers::EndsWith;
    CHECK(hint_for("if a != b then end") == "Lua writes '!=' as '~='");
    CHECK(hint_for("x += 1") == "Lua has no '+='; write 'x = x + y'");
    CHECK(hint_for("print(\u201Chi\u201D)").starts_with("this is a typographic quote"));
    CHECK(hint_for("\x1b[31mx = 1").starts_with("this is a terminal's colour code"));
    CHECK(hint_for("x =\u00A01").starts_with("this is a no-break space"));
    CHECK(hint_for("x = a \u2013 b").starts_with("this is a typographic dash"));
    CHECK_THAT(hint_for("local caf\u00E9 = 1"), EndsWith("outside ASCII"));
    CHECK_THAT(hint_for("\xFF\xFEx\0=\0"s), EndsWith("save it as UTF-8"));
    CHECK_THAT(hint_for("x\0=\0 \0"s), EndsWith("save it as UTF-8"));
    CHECK(hint_for("\x1bLuaT").starts_with("this is PUC Lua bytecode"));
    CHECK_THAT(hint_for("local x <const> = 1", Version::lua53), EndsWith("--std 5.4"));
    CHECK_THAT(hint_for("global x"), EndsWith("--std 5.5"));
    CHECK_THAT(hint_for("function f(...rest) end"), EndsWith("--std 5.5"));
    CHECK_THAT(hint_for("local <const> x = 1"), EndsWith("--std 5.5"));
    CHECK(hint_for("x = = 1") == "no hint");
}

TEST_CASE("an error is shown in its line") {
    const std::string_view source =
        strip_file_prefix("\xEF\xBB\xBF#!/bin/lua\r\n\tif '\u00E9' != b then\r\nend");
    CHECK(render(error_in(source), "a.lua", source) ==
          "a.lua:2:10: 'then' expected near '!'\n"
          "\tif '\u00E9' != b then\n"
          "\t       ^\n"
          "note: Lua writes '!=' as '~='\n");
}

TEST_CASE("each version has its own rules") {
    CHECK(verdict("::a:: do ::a:: end", Version::lua53) == "accepted");
    CHECK(verdict("break", Version::lua53) == "<break> at line 1 not inside a loop");
    CHECK(verdict("for i = 1, 2 do i = 3 end") == "accepted");
    CHECK(verdict("for i = 1, 2 do i = 3 end", Version::lua55) == "attempt to assign to const variable 'i'");
    CHECK(verdict("global a; a = b", Version::lua55) == "variable 'b' not declared");
    CHECK(verdict("global <const> *; a = 1", Version::lua55) == "attempt to assign to const variable 'a'");
    CHECK(verdict("global = 1", Version::lua55) == "accepted");
}

TEST_CASE("source nested past the limit is refused where it gets there") {
    const auto [start, opener] = GENERATE(table<std::string, std::string>({{"x=", "("},
                                                                           {"x=", "{"},
                                                                           {"", "do "},
                                                                           {"x=", "- "},
                                                                           {"x=", "a.."},
                                                                           {"x=", "a^"},
                                                                           {"x=", "f("},
                                                                           {"a", ",a"}}));
    const Error error = error_in(start + repeated(opener, 100'000));
    CHECK(error.message.starts_with("too many C levels (limit is 200) in main function"));
    CHECK(error.offset >= 190 * opener.size());
    CHECK(error.offset <= 210 * opener.size());
}

TEST_CASE("limits on variables") {
    CHECK(verdict("local " + numbered_names("a", 200)) == "accepted");
    CHECK(verdict("local " + numbered_names("a", 201)) ==
          "too many local variables (limit is 200) in main function near <eof>");
    CHECK(
        verdict("f(" + numbered_names("a", 260) + ")").starts_with("function or expression needs too many"));

    const std::string outer = numbered_names("a", 130), inner = numbered_names("b", 130);
    CHECK(verdict("local " + outer + " function f() local " + inner + "\nfunction g() x = {" + outer + ',' +
                  inner)
              .starts_with("too many upvalues (limit is 255) in function at line 2"));
}

}  // namespace
}  // namespace luapp::syntax
