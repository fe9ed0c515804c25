"""A script links only the members of the library that it can reach, and never misses one."""
import unittest

from project import ProjectTest


class Library(ProjectTest):
    def symbols(self, source: str) -> str:
        self.write({"main.lua": source})
        self.build("--keep-symbols", "-O0")
        return self.execute("nm", "--demangle", "main").stdout

    def test_what_is_not_named_is_left_out(self) -> None:
        symbols = self.symbols("print(table.concat({ 1, 2 }), ('x'):rep(2), math.randomseed(1))")
        self.assertEqual(self.output(), "12\txx\t1\t0\n")
        self.assertIn("table_concat", symbols)
        self.assertNotRegex(symbols, "table_sort|string_pack|debug_getinfo|io_open")

    def test_modules_and_plain_uses_of_gateways_leave_the_rest_out(self) -> None:
        self.write({"lib/part.lua": "function table.size(t) return #t end return require 'math'"})
        symbols = self.symbols(
            """
            package.path = package.path .. ";lib/?.lua"
            _G.part = require "part"
            _G.print(part["fl" .. "oor"](1.5), table.size { 1, 2 }, debug.traceback("x"):sub(1, 1))
            """
        )
        self.assertEqual(self.output(), "1\t2\tx\n")
        self.assertNotRegex(symbols, "table_sort|coroutine_wrap|debug_getinfo|io_open")

    def test_indirect_ways_find_everything(self) -> None:
        for source in [
            "local t = table print(type(t['so' .. 'rt']))",
            "for name, f in pairs(os) do if #name == 9 and name:byte() == 115 then print(type(f)) end end",
            "print(type(('')['pa' .. 'ck']))",
            "print(type(rawget(getmetatable('').__index, 'pa' .. 'ck')))",
            "print(type(_ENV['tab' .. 'le'].sort))",
            "local function f(e) return e.table.sort end print(type(f(_ENV)))",
            "print(type((arg[1] or table).sort))",
            "print(type(require('tab' .. 'le').sort))",
            "print(type(require('table')['so' .. 'rt']))",
            "print(type(require('table\\0x').sort))",
            "print(type(require('_G')['tab' .. 'le'].sort))",
            "print(type(require('package').loaded.table.sort))",
            "print(type(require(arg[1] and 'os' or 'table').sort))",
            "local r = require print(type(r('table').sort))",
            "print(type(_G.require('table').sort))",
            "print(type(_G._G.table['so' .. 'rt']))",
            "print(type(package.loaded.table.sort))",
            "local p = package p.path = '' print(type(p.loaded.table.sort))",
            "local p = package local path = p.path print(type(p.loaded.table.sort))",
            "local t, u = table, {} u.t = t print(type(u.t['so' .. 'rt']))",
        ]:
            with self.subTest(source):
                self.symbols(source)
                self.assertEqual(self.output(), "function\n")

    def test_hello_world_is_small(self) -> None:
        self.write({"main.lua": "print 'hello'"})
        self.build()
        self.assertEqual(self.output(), "hello\n")
        self.assertLess((self.folder / "main").stat().st_size, 200_000)


if __name__ == "__main__":
    unittest.main()
