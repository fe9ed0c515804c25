"""Programs that are written against the stock headers of Lua 5.4."""
import os
import shlex
import unittest

from project import CXX, LUAPP, ProjectTest

HEADERS = "-I" + os.environ["LUA_HEADERS"]

MODULE = """
#include <lua.hpp>
extern "C" int luaopen_twice(lua_State* lua) {
    lua_pushcfunction(lua, [](lua_State* state) { lua_pushinteger(state, 2 * luaL_checkinteger(state, 1)); return 1; });
    return 1;
}
extern "C" int luaopen_twice_name(lua_State* lua) { lua_settop(lua, 1); return 1; }
"""

# Takes far more stack than a coroutine starts with, wherever the runtime is not calling a C function.
GREEDY_MODULE = """
#include <cstdio>
#include <cstdlib>
#include <lua.hpp>
static void greedy(const char* moment) {
    volatile char scratch[500000];
    for (volatile char& byte : scratch) byte = 1;
    std::puts(moment);
}
[[gnu::constructor]] static void load() { greedy("loading"); }
extern "C" int luaopen_greedy(lua_State* lua) {
    lua_setwarnf(lua, [](void*, const char* piece, int) { greedy(piece); }, nullptr);
    std::atexit([] { greedy("leaving"); });
    return 0;
}
"""

HOST = """
#include <cstdio>
#include <initializer_list>
#include <lua.hpp>
int main() {
    lua_State* lua = luaL_newstate();
    luaL_openlibs(lua);
    lua_getglobal(lua, "require");
    lua_pushstring(lua, "rules");
    lua_call(lua, 1, 1);
    for (const char* player : {"ann", "bob"}) {
        lua_getfield(lua, 1, "score");
        lua_pushstring(lua, player);
        const int status = lua_pcall(lua, 1, 1, 0);
        std::printf("%d %s\\n", status, lua_tostring(lua, -1));
    }
    lua_close(lua);
}
"""


class StockHeaders(ProjectTest):
    def compile_module(self, path: str) -> None:
        self.write({"twice.cpp": MODULE, path: ""})
        self.execute(CXX, HEADERS, "-shared", "-fPIC", "twice.cpp", "-o", path)

    def test_a_host_links_the_runtime_in_place_of_liblua(self) -> None:
        self.write(
            {
                "host.cpp": HOST,
                "rules.lua": "local points = {ann = 4}\nreturn {score = function(p) return points[p] * 2 end}",
            }
        )
        self.luapp("build", "--object", "rules.lua")
        self.environment["PKG_CONFIG_PATH"] = str(LUAPP.parents[1] / "lib/pkgconfig")
        libraries = self.execute("pkg-config", "--libs", "luapp").stdout
        self.execute(CXX, HEADERS, "host.cpp", "rules.o", *shlex.split(libraries), "-o", "main")
        self.assertEqual(
            self.output(), "0 8\n2 rules.lua:2: attempt to perform arithmetic on a nil value (field '?')\n"
        )

    def test_a_luarocks_tree_needs_no_flags(self) -> None:
        self.write(
            {
                "main.lua": "print(require 'four_times'(3))",
                "lua_modules/share/lua/5.4/four_times.lua": "local twice = require 'twice' return function(n) return twice(twice(n)) end",
            }
        )
        self.compile_module("lua_modules/lib/lua/5.4/twice.so")
        self.assertIn("depends on", self.build())
        self.assertEqual(self.output(), "12\n")

    def test_c_code_has_room_in_a_coroutine(self) -> None:
        self.write(
            {
                "greedy.cpp": GREEDY_MODULE,
                "main.lua": """
            local steps = {function() require "greedy" end, function() warn "warning" end, os.exit}
            for i, step in ipairs(steps) do
              steps[i] = coroutine.wrap(function() coroutine.yield() step() end)
              steps[i]()
            end
            for _, step in ipairs(steps) do step() end
        """,
            }
        )
        self.execute(CXX, HEADERS, "-shared", "-fPIC", "greedy.cpp", "-o", "greedy.so")
        self.build("-O0")
        self.assertEqual(self.output(), "loading\nwarning\nleaving\n")

    def test_cpath_and_loadlib(self) -> None:
        self.write(
            {
                "main.lua": """
            package.cpath = arg[1] .. "/?.so"
            print(require(arg[2])(4), (require(arg[2] .. ".name")))
            print(package.loadlib(arg[1] .. "/twice.so", "luaopen_twice")()(5))
            print(select(3, package.loadlib(arg[1] .. "/twice.so", "absent")), select(3, package.loadlib(arg[1], "*")))
        """
            }
        )
        self.build()
        self.compile_module("plugins/twice.so")
        self.assertEqual(self.output(str(self.folder / "plugins"), "twice"), "8\ttwice.name\n10\ninit\topen\n")


if __name__ == "__main__":
    unittest.main()
