"""The files that a program carries, and how it finds them when it runs."""
import shutil
import signal
import subprocess
import unittest

from project import ProjectTest

LISTS_FOLDER = "for name in require('lfs').dir(folder) do if name:find 'txt' then print(name) end end"


class TreeTest(ProjectTest):
    def ship(self, script: str = "main.lua", *flags: str) -> str:
        """Builds, and then deletes the sources."""
        (self.scratch / "shipped").mkdir()
        diagnostics = self.luapp("build", script, "-o", self.scratch / "shipped/program", *flags).stderr
        shutil.rmtree(self.folder)
        self.folder = self.scratch / "shipped"
        return diagnostics

    def shipped_output(self, *arguments: str) -> str:
        return self.output(*arguments, program="program")


class Paths(TreeTest):
    def test_the_path_chooses_between_modules_of_one_name(self) -> None:
        self.write(
            {
                "main.lua": """
                if arg[1] then package.path = "mocks/?.lua;" .. package.path end
                print((require "store"), (pcall(require, "spy")))
                package.path = "nowhere/?.lua"
                print((pcall(require, "other")))""",
                "store.lua": "return 'real'",
                "other.lua": "",
                "mocks/store.lua": "return 'mock'",
                "mocks/spy.lua": "",
            }
        )
        self.ship()
        self.assertEqual(self.shipped_output(), "real\tfalse\nfalse\n")
        self.assertEqual(self.shipped_output("test"), "mock\ttrue\nfalse\n")
        self.environment["LUA_PATH"] = ""
        self.assertEqual(self.shipped_output(), "real\tfalse\nfalse\n")

    def test_paths_from_the_command_and_from_the_source(self) -> None:
        self.write(
            {
                "bin/tool": """
                local function folder_of(path) return path:match "^(.*)/" or "." end
                local root = folder_of(arg[0]) .. "/.."
                package.path = table.concat({("%s/lib/?.lua"):format(root), package.path}, package.config:sub(3, 3))
                print((require "core"), dofile(root .. "/etc/defaults.lua"))
                io.input(root .. "/share/./text.txt")
                print(io.read(), loadfile(package.searchpath("core", package.path))())
                print(io.open(root .. "/lib/core.lua"))""",
                "lib/core.lua": """
                local here = debug.getinfo(1, "S").source:match "^@(.*)/"
                for line in io.lines(here .. "/../share/text.txt") do return line end""",
                "etc/defaults.lua": "return 42",
                "share/text.txt": "words",
            }
        )
        self.assertRegex(
            self.ship("bin/tool", "--embed", "share"), "^bin/tool:8: note: 'lib/core.lua' is read[^\n]*\n$"
        )
        self.assertRegex(self.shipped_output(), "^words\t42\nwords\twords\nnil\t")

    def test_a_users_file_is_not_taken_for_a_module(self) -> None:
        self.write({"main.lua": "print((require 'util'), dofile(arg[1]))", "util.lua": "return 'ours'"})
        self.ship()
        (self.temporary_files / "util.lua").write_text("return 'theirs'")
        self.assertEqual(self.shipped_output("util.lua"), "ours\ttheirs\n")

    def test_a_file_that_the_program_writes_is_read_when_it_runs(self) -> None:
        script = "local f = io.open('saved.lua', 'w') f:write 'return 2' f:close() print(dofile 'saved.lua')"
        self.write({"main.lua": script, "saved.lua": "return 1"})
        self.ship()
        self.assertEqual(self.shipped_output(), "2\n")

    def test_real_files_beside_the_executable(self) -> None:
        finds_folder = "local folder = debug.getinfo(1, 'S').source:match '^@(.*)/' .. '/../../data' "
        self.write(
            {
                "src/main.lua": "require 'lib.lister'",
                "src/lib/lister.lua": finds_folder + LISTS_FOLDER,
                "data/a.txt": "",
            }
        )
        self.assertIn("--beside", self.luapp("check", "src/main.lua").stderr)
        self.ship("src/main.lua", "--beside", "data")
        self.assertEqual(self.shipped_output(), "a.txt\n")


class MainScript(TreeTest):
    def test_the_source_is_compared_with_the_command(self) -> None:
        test = "local info = debug.getinfo(1) print(info.source == '@' .. arg[0], info.short_src == arg[0]) "
        self.write({"main.lua": test + "require 'other' print(arg[0]:match '[^/]*$')", "other.lua": test})
        self.assertEqual(self.ship(), "")
        self.assertEqual(self.shipped_output(), "true\ttrue\nfalse\tfalse\nprogram\n")

    def test_the_command_is_compared_with_the_scripts_name(self) -> None:
        self.write({"main.lua": "\nif arg[0]:find 'main%.lua$' then print 'main' end"})
        self.assertRegex(self.luapp("check", "main.lua").stderr, "^main.lua:2: warning: .*--arg0 script")
        self.assertEqual(self.ship("main.lua", "--arg0", "script"), "")
        self.assertEqual(self.shipped_output(), "main\n")

    def test_a_dump_loads_in_the_state_of_another_thread(self) -> None:
        script = """
        local uv = require "luv"
        local work = uv.new_work(function(n) return require("twice")(n) end, print)
        work:queue(21)
        uv.run()"""
        self.write({"main.lua": script, "twice.lua": "return function(n) return ('%d'):format(2 * n) end"})
        self.ship()
        self.assertEqual(self.shipped_output(), "42\n")


class Interruption(TreeTest):
    def start(self, script: str) -> subprocess.Popen[str]:
        self.write({"main.lua": "local function ready() print 'ready' io.stdout:flush() end " + script})
        self.build()
        pipes = {name: subprocess.PIPE for name in ("stdin", "stdout", "stderr")}
        process = subprocess.Popen([self.folder / "main"], text=True, **pipes)
        self.addCleanup(process.__exit__, None, None, None)
        self.addCleanup(process.kill)
        return process

    def interrupt(self, process: subprocess.Popen[str]) -> None:
        self.assertEqual(process.stdout.readline(), "ready\n")
        process.send_signal(signal.SIGINT)

    def test_it_is_an_error_that_closes_variables(self) -> None:
        for loop in ("while true do end", "for i = 1, math.huge do end", "local function f() return f() end f()"):
            guard = "local _ <close> = setmetatable({}, {__close = function() io.write 'closed' end}) "
            process = self.start(guard + "ready() " + loop)
            self.interrupt(process)
            self.assertEqual(process.wait(60), 1)
            self.assertEqual(process.stdout.read(), "closed")
            self.assertIn("interrupted!", process.stderr.read())

    def test_the_second_ends_the_program(self) -> None:
        process = self.start("while true do pcall(function() ready() while true do end end) end")
        self.interrupt(process)
        self.interrupt(process)
        self.assertEqual(process.wait(60), -signal.SIGINT)


class Rocks(TreeTest):
    ROCKSPEC = """
    package = "tool"
    local prefix = ("SRC/"):lower()
    build = {
      type = "builtin",
      modules = {["tool.core"] = prefix .. "core.lua", ["tool.fast"] = {sources = {"c/fast.c"}, defines = {"N=1"}}},
      platforms = {unix = {modules = {["tool.fast"] = {defines = {"N=7"}, libraries = {"m"}}}}},
      install = {bin = {"bin/one", two = "bin/second.lua"}},
    }"""

    def setUp(self) -> None:
        super().setUp()
        self.write(
            {
                "tool-1.0-1.rockspec": self.ROCKSPEC,
                "bin/one": "print((require(arg[1])))",
                "bin/second.lua": "print((require 'tool.fast'))",
                "src/core.lua": "return require 'dependency'",
                "lua_modules/share/lua/5.4/dependency.lua": "return 'installed'",
                "c/fast.c": "#include <lua.h>\nint luaopen_tool_fast(lua_State* new) { lua_pushinteger(new, N); return 1; }",
            }
        )

    def test_each_script_gets_the_modules(self) -> None:
        self.assertEqual(self.luapp("build", "tool-1.0-1.rockspec", "-o", "out", "--strict").stderr, "")
        self.assertEqual(self.output("tool.core", program="out/one"), "installed\n")
        self.assertEqual(self.output(program="out/two"), "7\n")

    def test_a_source_of_c_is_linked(self) -> None:
        self.environment["CFLAGS"] = "-DN=3"
        self.ship("bin/second.lua", "--link", "c/fast.c")
        self.assertEqual(self.shipped_output(), "3\n")

    def test_what_cannot_be_built(self) -> None:
        for text, message in [
            ("build = {type = 'make'}", "only a rock of the type 'builtin'"),
            ("build = {modules = {a = 'absent.lua'}}", "lists 'absent.lua', which is not there"),
            ("build = {modules = {a = 'src/core.lua'}}", "installs no script"),
            ("build = {install = {bin = {{}}}}", "is not a string"),
            ("while true do end", "runs for too long"),
            ("os.exit()", "bad.rockspec:1: attempt to index a nil value (global 'os')"),
            ("build = {", "bad.rockspec:1: unexpected symbol"),
        ]:
            self.write({"bad.rockspec": text})
            self.assertIn(message, self.luapp("build", "bad.rockspec", status=1).stderr)


if __name__ == "__main__":
    unittest.main()
