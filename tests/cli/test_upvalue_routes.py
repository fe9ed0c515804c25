"""However a program comes by the debug library, it can change upvalues. Each route needs a build of its own."""
import unittest

from project import ProjectTest

PROGRAM = """
local name = ("eulavputes"):reverse():gsub(".", {})
local set
local function take(_, library) set = library[name] end
local taker = setmetatable({}, {__add = take, __lt = take, __eq = take, __concat = take, __index = take})
%s
local factor = 3
local function scale(x) return x * factor end
print(pcall(set, scale, 1, 0.5))
print(scale(4))
"""

ROUTES = (
    "local _ = taker + debug",
    "local _ = taker < debug",
    "local _ = taker == debug",
    "local _ = taker .. debug",
    "local _ = taker[debug]",
    "local _, library = assert(true, debug) set = library[name]",
    "for _ in take, nil, debug do end",
    "set = debug.getregistry()._LOADED.debug[name]",
    "local _, globals = debug.getupvalue(function() return print end, 1) set = globals.debug[name]",
)


class UpvalueRoutes(ProjectTest):
    def test_each_route_gives_what_the_interpreter_gives(self):
        for route in ROUTES:
            with self.subTest(route):
                self.write({"main.lua": PROGRAM % route})
                self.build("-O0")
                self.assertEqual(self.output(), self.execute("lua5.4", "main.lua").stdout)


if __name__ == "__main__":
    unittest.main()
