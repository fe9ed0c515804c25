// What the search for modules, literals and uses of `load` sees in a chunk.
#include "survey/survey.hpp"

#include <string>

#include "ir/lower.hpp"
#include "unit/catch.hpp"

namespace luapp::survey {
namespace {

using enum Reference::Kind;

/// The texts in order, each followed by `!` if certain, `?` if guessed, `~` if only tried and `-` if ruled
/// out.
std::string found(Reference::Kind kind, std::string_view source) {
    std::string texts;
    ScratchLua lua{{}};
    const WholeProgram program{
        .stores = {}, .has_unseen_code = true, .modules_that_load = {{"here", true}, {"gone", false}}};
    const ir::Chunk chunk = ir::compile_chunk(source, {});
    for (const Reference& reference :
         survey_chunk(chunk, {"p.core", "src/p/core.lua", "bin/main.lua", false, &program}, lua).references) {
        if (reference.kind != kind) continue;
        texts += (texts.empty() ? "" : " ") + reference.text.joined("*");
        if (reference.is_guess) {
            texts += '?';
        } else if (reference.need != Need::possible) {
            texts += reference.need == Need::certain ? '!' : reference.need == Need::probe ? '~' : '-';
        }
    }
    return texts;
}

TEST_CASE("a require is certain only if nothing can skip or catch it") {
    CHECK(found(module, "require 'a' if x then require 'b' end require 'c'") == "a! b c!");
    CHECK(found(module, "if x then return end require 'a'") == "a");
    CHECK(found(module, "pcall(require, 'a') xpcall(require, print, 'b')") == "a~ b~");
    CHECK(found(module, "pcall(function() return require 'a' end)") == "a~");
    CHECK(found(module, "local function main() require 'a' end main()") == "a!");
    CHECK(found(module, "return function() return require 'a' end") == "a");
    CHECK(found(module, "require(x and 'a' or 'b')") == "b a");
}

TEST_CASE("require is known by its value, not its spelling") {
    CHECK(found(module, "local r = require; (function() r 'a' end)()") == "a!");
    CHECK(found(module, "local r; local function f() r 'a' end r = _G.require") == "a");
    CHECK(found(module, "rawget(_G, 'require') 'a'") == "a!");
    CHECK(found(module, "local _ENV = setmetatable({}, {__index = _G}) require 'a'") == "a!");
    CHECK(found(module, "local require = print; require 'a' x.require 'b'").empty());
}

TEST_CASE("names are followed through locals, parameters, lists and formats") {
    CHECK(found(module, "local base = 'p.' require(base .. 'a')") == "p.a!");
    CHECK(found(module, "require('p.' .. x .. '.q')") == "p.*.q?");
    CHECK(found(module, "require(string.format('p.%s', x))") == "p.*?");
    CHECK(found(module, "local function try(n) pcall(require, n) end try 'a' try 'b'") == "a~ b~");
    CHECK(found(module, "local function try(n) require(n) end try 'a' return try") == "a? *?");
    CHECK(found(module, "for _, n in ipairs {'a', 'b'} do require(n) end") == "a b");
    CHECK(found(module, R"(require((...):gsub('core$', 'helper')))") == "p.helper!");
    CHECK(found(module, "local here = ... return function(k) require(here .. '.' .. k) end") == "p.core.*?");
    CHECK(found(module, "local function base() return 'p.' end require(base() .. 'a')") == "p.a!");
}

TEST_CASE("a test of the version, of another Lua's name or of a probe is decided") {
    for (const char* test :
         {"jit", "_VERSION == 'Lua 5.1'", "_VERSION < 'Lua 5.3'", "not utf8", "type(setfenv) == 'function'",
          "(tonumber((_VERSION or ''):match('[%d.]*$')) or 0) < 5.3", "package.config:sub(1, 1) ~= '/'",
          "rawget(_G, 'jit') ~= nil", "pcall(require, 'gone')", "not pcall(require, 'here')"}) {
        CAPTURE(test);
        CHECK(found(module, std::string("if ") + test + " then require 'a' else require 'b' end")
                  .ends_with("a- b!"));
    }
    CHECK(found(module, "local old = not table.unpack; return function() if old then require 'a' end end") ==
          "a-");
    CHECK(found(module, "local on = false function set() on = true end if on then require 'a' end") == "a");
    CHECK(found(module,
                "local first = true while x do if not first then require 'a' end first = false end") == "a");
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
    CHECK(found(lua_file, "dofile 'a.lua' loadfile(arg[0]:match '.*/' .. 'b.lua')") == "a.lua! bin/b.lua");
}

TEST_CASE("changes to the package table are seen") {
    CHECK(found(lua_path, "package.path = 'a/?.lua;' .. package.path").starts_with("a/?.lua;;;"));
    CHECK(found(lua_path, "package.path = table.concat({'a/?.lua', package.path}, ';')")
              .starts_with("a/?.lua;;;"));
    CHECK(found(lua_path, "package.path = ('a%s?.lua'):format(package.config:sub(1, 1))") == "a/?.lua");
    CHECK(found(lua_path, "package.path = debug.getinfo(1).source:match '@(.*)/' .. '/?.lua'") ==
          "src/p/?.lua");
    CHECK(found(c_path, "local p = require 'package' p.cpath = x .. '/?.so'") == "*/?.so?");
    CHECK(found(provided_module, "package.preload.a = f package.loaded['b'] = t") == "a b");
    CHECK(found(provided_module,
                "package.preload.a = function() end f() package.preload.b = function() end") == "a! b");
    CHECK(found(c_api, "package.loadlib(a, b)") == "package.loadlib");
}

TEST_CASE("every way to the functions that share upvalues is noted") {
    for (const char* source : {"local d = debug; d.upvaluejoin(f, 1, g, 1)", "debug[x]()",
                               "for _ in pairs(debug) do end", "f(require 'debug')", "return _G[x]",
                               "t = {package.loaded.debug}", "f(package.loaded)", "f(string.dump(g))"}) {
        CAPTURE(source);
        CHECK_FALSE(found(upvalue_access, source).empty());
    }
    CHECK(found(upvalue_access, "debug.getupvalue(f, 1) local G = _G G.print('dump', rawget(_G, 'x'))")
              .empty());
}

}  // namespace
}  // namespace luapp::survey
