// What the search for modules, literals and uses of `load` sees in a chunk.
#include "modules/references.hpp"

#include <string>

#include "ir/lower.hpp"
#include "unit/catch.hpp"

namespace luapp::modules {
namespace {

using enum Reference::Kind;

/// The texts in order, each followed by `!` if certain and `?` if guessed.
std::string found(Reference::Kind kind, std::string_view source) {
    std::string texts;
    for (const Reference& reference : find_references(ir::compile_chunk(source, {}))) {
        if (reference.kind != kind) continue;
        texts += (texts.empty() ? "" : " ") + reference.text.joined("*");
        if (reference.likelihood == Reference::Likelihood::certain) texts += '!';
        if (reference.likelihood == Reference::Likelihood::guessed) texts += '?';
    }
    return texts;
}

TEST_CASE("a require is certain only if nothing can skip or catch it") {
    CHECK(found(module, "require 'a' if x then require 'b' end require 'c'") == "a! b c!");
    CHECK(found(module, "if x then return end require 'a'") == "a");
    CHECK(found(module, "pcall(require, 'a') xpcall(require, print, 'b')") == "a b");
    CHECK(found(module, "return function() return require 'a' end") == "a");
    CHECK(found(module, "require(x and 'a' or 'b')") == "b a");
}

TEST_CASE("require is known by its value, not its spelling") {
    CHECK(found(module, "local r = require; (function() r 'a' end)()") == "a");
    CHECK(found(module, "local r; local function f() r 'a' end r = _G.require") == "a");
    CHECK(found(module, "rawget(_G, 'require') 'a'") == "a!");
    CHECK(found(module, "local _ENV = setmetatable({}, {__index = _G}) require 'a'") == "a!");
    CHECK(found(module, "local require = print; require 'a' x.require 'b'").empty());
}

TEST_CASE("names are followed through locals, parameters, lists and formats") {
    CHECK(found(module, "local base = 'p.' require(base .. 'a')") == "p.a!");
    CHECK(found(module, "require('p.' .. x .. '.q')") == "p.*.q?");
    CHECK(found(module, "require(string.format('p.%s', x))") == "p.*? *?");
    CHECK(found(module, "local function try(n) pcall(require, n) end try 'a' try 'b'") == "a b");
    CHECK(found(module, "local function try(n) require(n) end try 'a' return try") == "a? *?");
    CHECK(found(module, "for _, n in ipairs {'a', 'b'} do require(n) end") == "a? b? *?");
}

TEST_CASE("a prefix survives more names than are kept apart") {
    std::string names;
    for (int i = 0; i < 100; ++i) names += "'n" + std::to_string(i) + "',";
    const std::string source = "for _, n in ipairs {" + names + "} do require('p.' .. n) end";
    CHECK(found(module, source).find("p.*?") != std::string::npos);
}

TEST_CASE("load needs no evaluator while its text is sure") {
    for (const char* source : {"load 'x=1'", "local l = loadstring or load; pcall(l, 'x=1')",
                               "local s = 'x=' if load then load(s .. '1') end"}) {
        CAPTURE(source);
        CHECK(found(literal, source) == "x=1");
        CHECK(found(evaluator, source).empty());
    }
}

TEST_CASE("any other use of load needs the evaluator") {
    for (const char* source :
         {"load(x)", "return load", "t = {run = load}", "t.run = load", "f(load)", "pcall(load, x)",
          "f(rawget(_G, 'load'))", "return rawget(_G, 'load')",
          "local s = 'a' while x do load(s) s = f() end", "local s = 'a' if x then s = y end load(s)",
          "local s = 'a' function set(t) s = t end load(s)", "local function f(s) load(s) end f 'a' g = f",
          "local s = 'a' goto b ::a:: load(s) do return end ::b:: s = x goto a"}) {
        CAPTURE(source);
        CHECK(found(evaluator, source) == "load");
    }
    CHECK(found(evaluator, "dofile 'a.lua' loadfile 'b.lua'") == "dofile loadfile");
}

TEST_CASE("changes to the package table are seen") {
    CHECK(found(lua_path, "package.path = 'a/?.lua;' .. package.path").starts_with("a/?.lua;;;"));
    CHECK(found(c_path, "local p = require 'package' p.cpath = x .. '/?.so'") == "*/?.so?");
    CHECK(found(provided_module, "package.preload.a = f package.loaded['b'] = t") == "a b");
    CHECK(found(provided_module,
                "package.preload.a = function() end f() package.preload.b = function() end") == "a! b");
    CHECK(found(c_api, "package.loadlib(a, b)") == "package.loadlib");
}

TEST_CASE("only the upvalue functions that show sharing are noted") {
    CHECK(found(upvalue_identity, "local d = debug; d.upvaluejoin(f, 1, g, 1)") == "upvaluejoin");
    CHECK(found(upvalue_identity, "debug.getupvalue(f, 1)").empty());
}

}  // namespace
}  // namespace luapp::modules
