"""What a build says of the modules that it lacks, and of names that nothing provides."""
import json
import re
import unittest

from project import ProjectTest


class DiagnosticsTest(ProjectTest):
    def check(self, script: str, *flags: str, status: int = 0) -> str:
        self.write({"main.lua": script})
        return self.luapp("check", "main.lua", *flags, status=status).stderr


class Completeness(DiagnosticsTest):
    NEEDS = """require "sure"
    if arg[1] then require "maybe" end
    pcall(require, "tried")
    if jit or _VERSION == "Lua 5.1" then require "dead" end"""

    def severities(self, *flags: str) -> list[tuple[str, str]]:
        return re.findall(r"(\w+): module '(\w+)'", self.check(self.NEEDS, *flags))

    def test_missing_modules_by_how_much_they_matter(self) -> None:
        self.assertEqual(self.severities(), [("warning", "sure"), ("note", "maybe")])
        self.assertEqual(self.severities("-v")[2:], [("note", "tried"), ("note", "dead")])
        self.assertIn("the program will fail", self.check(self.NEEDS))
        self.assertIn("--strict", self.check(self.NEEDS, "--strict", "--exclude", "sure", status=1))
        self.assertEqual(self.check(self.NEEDS, "--strict", "--exclude", "sure", "--exclude", "m*"), "")

    def test_the_ffi_is_named_as_the_cause(self) -> None:
        self.assertRegex(self.check("require 'ffi'", "--std", "luajit"), "warning: .*LuaJIT's FFI.*will fail")
        self.assertEqual(self.check("print(pcall(require, 'ffi'))", "--std", "luajit"), "")
        for literal in ("1LL", "0xffULL", "2i"):
            self.assertIn("LuaJIT's FFI", self.check(f"print({literal})", "--std", "luajit", status=1))

    def test_a_module_is_needed_no_more_than_what_requires_it(self) -> None:
        self.write({"inner.lua": "require 'absent'"})
        self.assertEqual(self.check("pcall(require, 'inner')"), "")
        self.assertIn("warning", self.check("pcall(require, 'inner') require 'inner'"))

    def test_an_excluded_module_is_left_out(self) -> None:
        self.write({"main.lua": "print((pcall(require, 'big')))", "big.lua": ""})
        self.build("--exclude", "big")
        self.assertEqual(self.output(), "false\n")

    def test_each_computed_name_needs_its_own_answer(self) -> None:
        self.write({"a.lua": "", "plugins/b.lua": ""})
        two = "require(arg[1])\nrequire(arg[2])"
        self.assertEqual(self.check(two, "--module", "a").count("is computed"), 2)
        self.assertRegex(self.check(two, "--module", "a@main.lua:1"), r"^main.lua:2: note[^\n]*\n$")
        self.assertEqual(self.check(two, "--module", "a@main.lua:1", "--exclude", "*@main.lua:2", "--strict"), "")
        self.assertIn(
            "is computed", self.check("require(arg[1]) require('plugins.' .. arg[2])", "--module", "plugins.*")
        )
        wrapper = "local function try(name)\nreturn pcall(require, name) end try 'a' try(arg[1])"
        self.assertRegex(self.check(wrapper), "^main.lua:2: note: the name of this module is computed")

    def test_the_list(self) -> None:
        self.write({"main.lua": "require 'a'\nrequire 'gone' load(arg[1])", "a.lua": "", 'odd"é.txt': ""})
        text = self.luapp("list", "main.lua").stdout
        self.assertRegex(text, r"(?s)Inside:.* module +a +./a.lua +required at main.lua:1.*Outside:.* missing +gone")
        listed = json.loads(self.luapp("list", "main.lua", "--json", "--embed", 'odd"é.txt').stdout)
        self.assertEqual(
            [(entry["kind"], entry["path"]) for entry in listed["inside"]],
            [("script", "main.lua"), ("module", "./a.lua"), ("embedded", 'odd"é.txt'), ("evaluator", "")],
        )
        self.assertEqual(
            listed["outside"], [{"kind": "missing", "name": "gone", "path": "", "why": "needed at main.lua:2"}]
        )


class Mistakes(DiagnosticsTest):
    def setUp(self) -> None:
        super().setUp()
        self.write(
            {"util.lua": "local M = {} function M.trim(s) return s end return M", "sets.lua": "function wait() end"}
        )

    def test_what_is_warned_of(self) -> None:
        for script, message in [
            ("require 'sets' wiat(0.1)", "the global 'wiat' is never set; did you mean 'wait'?"),
            ("local total = 1 print(totl)", "the global 'totl' is never set; did you mean 'total'?"),
            ("local f = lost return function() return f() end", "the global 'lost' is never set"),
            ("require('util').trmi 'a'", "module 'util' has no function 'trmi'; did you mean 'trim'?"),
            ("string.fromat ''", "the library has no 'string.fromat'; did you mean 'format'?"),
            ("table.create(1)", "'table.create' is not in Lua 5.4; --std 5.5 has it"),
            ("print(unpack({1}))", "'unpack' is not in Lua 5.4; --std 5.1 has it, and 'table.unpack' took its place"),
            ("print(jit.version)", "'jit' is not in Lua 5.4; --std luajit has it"),
            ("bit32.band(1)", "'bit32' is not in Lua 5.4; --std 5."),
        ]:
            self.assertIn("main.lua:1: warning: " + message, self.check(script))

    def test_what_is_not(self) -> None:
        for script in [
            "local unpack = unpack or table.unpack unpack {}",
            "if jit then jit.off() end print(type(love), DEBUG and 1)",
            "local setfenv = setfenv return function(f) if setfenv then setfenv(f, {}) end end",
            "setmetatable(_G, {__index = function() return print end}) anything()",
            "_G[arg[1]] = print anything()",
            "load(arg[1])() anything()",
            "local _ENV = {supplied = print} supplied()",
            "print(pcall(function() return ngx.var end))",
            "local util = require 'util' util.more = print util.more()",
            "local util = require 'util' for k in pairs {} do util[k] = print end util.more()",
            "local util = require 'util' if util.more then util.more() end",
            "function string.trim(s) return s end print(('a'):trim(), string.trim 'a')",
        ]:
            self.assertNotIn("warning", self.check(script), script)
        self.write({"mod.lua": "spawn()"})
        self.assertEqual(self.luapp("emit", "--object", "mod.lua", "-o", "out").stderr, "")


if __name__ == "__main__":
    unittest.main()
