"""Whole hosts, linked as the documentation says."""
import os
import shlex
import shutil
import subprocess
import unittest

from project import CHECKOUT, CXX, LUAPP, ProjectTest

HEADERS = "-I" + os.environ["LUA_HEADERS"]

# Leaves frames with arrays by errors and yields, and then uses the same stack again.
BUSY_HOST = """
#include <cstdio>
#include <cstring>
#include <lua.hpp>
static int fail(lua_State* lua) { char text[300] = "no"; return luaL_error(lua, text); }
static int pause(lua_State* lua) { char text[200] = "wait"; lua_pushstring(lua, text); return lua_yield(lua, 1); }
static int fill(lua_State* lua) { char text[9000]; std::memset(text, 'x', sizeof text); lua_pushlstring(lua, text, 9000); return 1; }
static int rescue(lua_State*) { try { throw 1; } catch (int) {} return 0; }
int main() {
    lua_State* lua = luaL_newstate();
    luaL_openlibs(lua);
    lua_register(lua, "fail", fail);
    lua_register(lua, "pause", pause);
    lua_register(lua, "fill", fill);
    lua_register(lua, "rescue", rescue);
    const int status = luaL_dostring(lua, R"(
        local function work() pcall(fail) fill() rescue() end
        local tasks = {}
        for i = 1, 600 do tasks[i] = coroutine.create(function() work() pause() work() fail() end) end
        for _ = 1, 2 do for _, task in ipairs(tasks) do coroutine.resume(task) end work() collectgarbage() end
        print("clean"))");
    lua_close(lua);
    return status;
}
"""

BOTH_APIS = """
#include <lua.hpp>
#include <luapp/luapp.hpp>
struct Spot { int x = 4; };
int main() {
    luapp::State lua;
    lua.define_class<Spot>("Spot").field("x", &Spot::x);
    lua["twice"] = [](int n) { return 2 * n; };
    lua_State* state = lua.c_state();
    lua_register(state, "through_c", [](lua_State* own) { lua_call(own, 1, 1); return 1; });
    lua.push(state, lua.make(Spot{}));
    lua_setglobal(state, "spot");
    if (luaL_dostring(state, "print(through_c(twice, spot.x), pcall(through_c, twice, {})) return spot")) return 1;
    lua.value_at(state, -1).as<Spot&>().x = 5;
    lua.run("print(through_c(twice, spot.x))");
}
"""

CALLBACK_HOST = """
#include <luapp/luapp.hpp>
#include "rules_bundle.hpp"
[[gnu::noinline]] void report() { asm(""); }
int main() {
    luapp::State lua(rules_bundle);
    lua["report"] = [] { report(); };
    lua.require("rules")(7);
}
"""


class Linking(ProjectTest):
    def setUp(self) -> None:
        super().setUp()
        self.environment["PKG_CONFIG_PATH"] = str(LUAPP.parents[1] / "lib/pkgconfig")

    def link(self, compiler: str, *words: str, package: str = "luapp") -> None:
        wanted = ["--libs"] if compiler == "cc" else ["--cflags", "--libs"]
        flags = shlex.split(self.execute("pkg-config", *wanted, package).stdout)
        self.execute(compiler, "-w", HEADERS, *words, *flags, "-o", "main")

    def test_hosts_print_what_they_print_with_the_reference(self) -> None:
        for source in sorted((CHECKOUT / "tests/capi/hosts").rglob("*.c*")):
            with self.subTest(source):
                objects = ["rules.o"] if source.with_name("rules.lua").exists() else []
                if objects:
                    shutil.copy(source.with_name("rules.lua"), self.folder)
                    self.luapp("build", "--object", "rules.lua")
                package = "luapp-c++" if "package: luapp-c++" in source.read_text() else "luapp"
                self.link("cc" if source.suffix == ".c" else CXX, str(source), *objects, package=package)
                self.assertEqual(self.output(), source.with_suffix(".out").read_text())

    def test_memory_checkers_find_nothing(self) -> None:
        self.write({"host.cpp": BUSY_HOST})
        self.link(CXX, "-fsanitize=address", "host.cpp")
        result = self.execute(self.folder / "main")
        self.assertEqual((result.stdout, result.stderr), ("clean\n", ""))
        self.link(CXX, "host.cpp")
        result = self.execute("valgrind", "--quiet", "--error-exitcode=9", self.folder / "main")
        self.assertEqual((result.stdout, result.stderr), ("clean\n", ""))

    def test_popping_below_the_bottom_stops_at_once(self) -> None:
        self.write({"host.c": "#include <lauxlib.h>\nint main(void) { lua_pop(luaL_newstate(), 1); }"})
        self.link("cc", "host.c")
        self.assertIn("outside the stack", self.execute(self.folder / "main", status=-6).stderr)

    def test_one_state_serves_both_apis(self) -> None:
        self.write({"host.cpp": BOTH_APIS})
        self.link(CXX, "host.cpp")
        self.assertEqual(self.output(), "8\tfalse\tbad argument #1 to 'twice' (number expected, got table)\n10\n")

    def test_gdb_shows_the_lua_stack_and_locals(self) -> None:
        rules = "return function(n)\n  local name = 'ann'\n  report()\n  return n\nend\n"
        self.write({"host.cpp": CALLBACK_HOST, "rules.lua": rules})
        self.luapp("build", "--object", "--debug", "rules.lua")
        self.link(CXX, "host.cpp", "rules.o")
        for place in ("report", "rules.lua:3"):
            commands = (f"source {CHECKOUT}/debugger/luapp.py", f"break {place}", "run", "lua-backtrace", "lua-locals")
            words = [word for command in commands for word in ("-ex", command)]
            shown = self.execute("gdb", "-batch", "-nx", *words, "./main").stderr
            self.assertRegex(shown, r'(?s)stack traceback:.*rules.lua:3: in function.*n = 7\nname = "ann"\n')

    def test_the_game_reloads_an_edited_script(self) -> None:
        shutil.copytree(CHECKOUT / "examples/game", self.folder, dirs_exist_ok=True)
        scripts = ["scripts/level.lua", "scripts/mod.lua"]
        self.luapp("build", "--object", "--reload", "--name", "logic", "-o", "logic.o", *scripts)
        self.link(CXX, "main.cpp", "logic.o")
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
        with subprocess.Popen([self.folder / "main", "--watch"], cwd=self.temporary_files, **pipes) as game:
            expected = (self.folder / "transcript.out").read_text()
            self.assertEqual(game.stdout.read(len(expected)), expected)
            mod = self.folder / scripts[1]
            mod.write_text(mod.read_text().replace("the battle", "the truce"))
            self.assertIn("the truce lasted 30 turns", game.communicate("\n")[0])


if __name__ == "__main__":
    unittest.main()
