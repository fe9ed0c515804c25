"""The commands, their options, and what they say about wrong input."""
import os
import re
import shutil
import subprocess
import unittest

from project import CHECKOUT, LUAPP, ProjectTest

CMAKE = os.environ.get("CMAKE_COMMAND", "cmake")

LOOP = "local function sum(n) local s = 0 for i = 1, n do s = s + i end return s end\nprint(sum(100))\n"

FLOATS = """
local undefined, sum = 0, 0.0
for i = 1, 100000 do
  local quotient = (i - i + 0.0) / (i % 1)
  if quotient ~= quotient then undefined = undefined + 1 end
  sum = sum + 1e16 - 1e16 + i / 10
end
print(undefined, sum, tonumber "1e-308" / 4)
"""
# As lua5.4 prints it.
FLOATS_OUTPUT = "100000\t500000000.0\t2.5e-309\n"


class Usage(ProjectTest):
    def test_version(self) -> None:
        self.assertRegex(self.luapp("--version").stdout, r"^luapp \d+\.\d+\.\d+\n$")

    def test_every_option_is_documented(self) -> None:
        helps = self.luapp("build", "--help").stdout + self.luapp("emit", "--help").stdout
        options = {names.split(",")[0] for names in re.findall(r"^  (-\S+)", helps, re.MULTILINE)} - {"-h"}
        self.assertIn("--embed", options)
        for page in ("luapp.1.in", "command-line.md"):
            text = (CHECKOUT / "docs" / page).read_text().replace("\\-", "-")
            self.assertEqual([option for option in options if option not in text], [], page)

    def test_wrong_usage_exits_with_2(self) -> None:
        for words, complaint in [
            ([], "command"),
            (["compile"], "'compile' is not a command; they are build,"),
            (["a.lua"], "say 'luapp run a.lua'"),
            (["build", "a.lua", "-o", ""], "the name is empty"),
            (["build"], "file is required"),
            (["build", "a.lua", "--fast"], "--fast"),
            (["build", "a.lua", "--std", "5.0"], "'5.0' is not one of 5.1|"),
            (["build", "a.lua", "--enable", "ipairs,len"], "'len' is not one of"),
            (["build", "a.lua", "-j", "0"], "'0' is not a number from 1"),
            (["build", "a.lua", "--object", "--library"], "excludes"),
            (["emit", "a.lua"], "emit needs -o DIR"),
        ]:
            with self.subTest(words=words):
                self.assertIn(complaint, self.luapp(*words, status=2).stderr)


class Build(ProjectTest):
    def test_hello_world_stands_alone(self) -> None:
        self.write({"main.lua": "-- a remark for the reader\nprint('hello')"})
        self.assertEqual(self.build(), "")
        self.assertEqual(self.listing(), ["main", "main.lua"])
        (self.folder / "main.lua").unlink()
        self.assertEqual(self.output(), "hello\n")
        image = (self.folder / "main").read_bytes()
        self.assertLessEqual(self.shared_libraries(), {"libc", "libm"})
        self.assertNotIn(b"a remark", image)
        self.assertNotIn(b"unexpected symbol", image)

    def test_static(self) -> None:
        self.write({"main.lua": "print(math.sin(0), load('return ' .. arg[1])())"})
        self.assertNotIn("warning", self.build("--static"))
        self.assertEqual(self.shared_libraries(), set())
        self.assertEqual(self.output("6 * 7"), "0.0\t42\n")

    def test_the_cache_tells_static_from_dynamic(self) -> None:
        self.write({"main.lua": "print(1)"})
        self.build()
        self.assertNotEqual(self.shared_libraries(), set())
        self.build("--static")
        self.assertEqual(self.shared_libraries(), set())

    def test_a_folder_whose_name_starts_like_the_scripts_is_elsewhere(self) -> None:
        settings = self.folder / "app-settings/a.lua"
        self.write({"app/main.lua": f"dofile {str(settings)!r}", "app-settings/a.lua": "print 'built in'"})
        self.luapp("build", str(self.folder / "app/main.lua"), "-o", "main")
        settings.write_text("print 'read at run time'")
        self.assertEqual(self.output(), "read at run time\n")

    def test_static_in_an_empty_root(self) -> None:
        if subprocess.run(["sh", "-c", "chroot / true"], capture_output=True).returncode != 0:
            self.skipTest("needs the right to chroot")
        self.write(
            {
                "main.lua": """
            local command = assert(io.popen("uname"))
            print(command:read("l"), command:close())
            print(os.execute("uname"))"""
            }
        )
        self.build("--static")
        self.assertEqual(self.execute("chroot", self.folder, "/main").stdout, "nil\tnil\texit\t127\nnil\texit\t127\n")

    def test_an_object_sent_down_a_pipe_has_no_header_beside_it(self) -> None:
        self.write({"main.lua": "return 1"})
        os.symlink("/dev/stdout", self.folder / "pipe")
        self.assertIn("ELF", self.luapp("build", "--object", "main.lua", "-o", "pipe").stdout[:4])
        self.assertEqual(self.listing(), ["main.lua", "pipe"])

    def test_embedded_files(self) -> None:
        self.write(
            {
                "main.lua": """
                for line in io.lines("data/deep/list.txt") do print(line) end
                print(io.open("./bytes.bin", "rb"):read("a"):byte(1, -1))
                print(io.open("data/empty"):read("a") == "", (io.open("data/absent")))""",
                "data/deep/list.txt": 'one??/\n"two"\\',
                "data/empty": "",
                "bytes.bin": b"\x001\xff",
            }
        )
        self.build("--embed", "data/", "--embed", "./bytes.bin")
        self.assertEqual(self.output(), 'one??/\n"two"\\\n0\t49\t255\ntrue\tnil\n')

    def test_gdb_breaks_on_and_steps_through_lua_lines(self) -> None:
        self.write({"main.lua": "local function greet(name)\n  io.write('hello ')\n  print(name)\nend\ngreet('gdb')\n"})
        self.build("--debug")
        commands = ["-ex", "break main.lua:2", "-ex", "run", "-ex", "next"]
        session = self.execute("gdb", "-batch", "-nx", *commands, self.folder / "main", cwd=self.scratch).stdout
        self.assertRegex(session, r"(?s)Breakpoint 1.*greet.*\n2\t  io.write\('hello '\)\n3\t  print\(name\)\n")

    def test_a_changed_source_is_loaded_only_with_reload(self) -> None:
        self.write({"main.lua": "print((require 'word'))", "word.lua": "return 'old'"})
        self.build("-o", "fixed")
        self.build("--reload")
        self.assertEqual(self.output(), "old\n")
        self.write({"word.lua": "return 'new'"})
        self.assertEqual((self.output(), self.output(program="fixed")), ("new\n", "old\n"))
        (self.folder / "word.lua").unlink()
        self.assertEqual(self.output(), "old\n")

    def test_the_environment_names_the_compiler_and_its_flags(self) -> None:
        self.write({"main.lua": "print(1)"})
        self.environment.update(CXX=f"env {self.wrap_compiler(':')}", CXXFLAGS="-DA='b c'", LDFLAGS="-Wl,-z,now")
        self.use_own_cache()
        commands = self.build("-v")
        self.assertRegex(commands, r"env \S+wrapped-c\+\+ .* '-DA=b c' .* -c ")
        self.assertIn("-Wl,-z,now", commands)

    def test_no_flag_changes_what_floats_do(self) -> None:
        self.write({"main.lua": FLOATS})
        self.environment["CXXFLAGS"] = "-Ofast -ffast-math"
        self.build()
        self.assertEqual(self.output(), FLOATS_OUTPUT)

    def test_nor_do_the_flags_of_a_cmake_project(self) -> None:
        self.write(
            {
                "main.lua": FLOATS,
                "CMakeLists.txt": """
            cmake_minimum_required(VERSION 3.25)
            project(strict ${languages})
            find_package(luapp REQUIRED)
            add_compile_options(-Werror -Wmissing-declarations -Wconversion -Wfloat-equal)
            luapp_add_executable(main main.lua UNITS 1)
        """,
            }
        )
        configure = [CMAKE, "-S.", f"-DCMAKE_PREFIX_PATH={LUAPP.parents[1]}", "-DCMAKE_CXX_FLAGS=-ffast-math"]
        self.assertIn("add CXX", self.execute(*configure, "-Bwithout", "-Dlanguages=NONE", status=1).stderr)
        self.execute(*configure, "-Bwith", "-Dlanguages=CXX")
        self.execute(CMAKE, "--build", "with")
        self.assertEqual(self.output(program="with/main"), FLOATS_OUTPUT)

    @unittest.skipUnless(shutil.which("clang++"), "needs Clang")
    def test_the_flags_that_made_the_objects_also_merge_them(self) -> None:
        self.write({"main.lua": "return 1"})
        self.environment["CXXFLAGS"] = "-flto -fsanitize=address"
        self.build("--object", "-O0", "--cxx", "clang++")
        symbols = self.execute("nm", "--defined-only", "main.o").stdout
        self.assertIn("main_bundle", symbols)
        self.assertNotIn("__asan_init", symbols)

    def test_a_link_to_standard_output_is_written_through(self) -> None:
        self.write({"main.lua": "return 1", "log": "earlier\n"})
        os.symlink("/proc/self/fd/1", self.folder / "stdout")
        self.execute("sh", "-c", '"$0" build main.lua -O0 --depfile stdout >> log', LUAPP)
        self.assertTrue((self.folder / "stdout").is_symlink())
        self.assertRegex((self.folder / "log").read_text(), r"^earlier\nmain: ")

    def test_the_depfile_is_not_the_output(self) -> None:
        self.write({"main.lua": "return 1"})
        self.assertIn("both the output and the depfile", self.build("--depfile", "./main", status=1))


class Run(ProjectTest):
    def test_what_follows_the_script_is_the_scripts(self) -> None:
        self.write({"main.lua": "pcall(require, 'absent') print(arg[0], io.read(), ...) os.exit(3)"})
        result = self.luapp(
            "run", "--std", "5.4", "-O0", "main.lua", "--help", "", "[a,b]", "--", input="in\n", status=3
        )
        self.assertEqual((result.stdout, result.stderr), ("main.lua\tin\t--help\t\t[a,b]\t--\n", ""))
        self.assertEqual(self.listing(), ["main.lua"])


class Emit(ProjectTest):
    def sources(self, folder: str) -> dict[str, bytes]:
        return {path.name: path.read_bytes() for path in (self.folder / folder).iterdir()}

    def test_the_same_input_gives_the_same_files(self) -> None:
        self.write({"main.lua": "require 'loop'", "loop.lua": LOOP})
        self.luapp("emit", "main.lua", "-o", "first")
        self.luapp("emit", "main.lua", "-o", "second")
        self.assertIn("bundle.cpp", self.sources("first"))
        self.assertEqual(self.sources("first"), self.sources("second"))

    def test_only_our_own_files_are_replaced_or_removed(self) -> None:
        self.write(
            {"main.lua": "require 'loop'", "loop.lua": LOOP, "out/mine.cpp": "int x;", "taken/bundle.cpp": "int y;"}
        )
        self.luapp("emit", "main.lua", "-o", "out")
        self.write({"main.lua": "print(1)"})
        self.luapp("emit", "main.lua", "-o", "out")
        self.luapp("emit", "main.lua", "-o", "fresh")
        self.assertEqual(self.sources("out"), {**self.sources("fresh"), "mine.cpp": b"int x;"})
        self.assertIn("in the way", self.luapp("emit", "main.lua", "-o", "taken", status=1).stderr)
        self.assertEqual(self.sources("taken"), {"bundle.cpp": b"int y;"})

    def test_stages_and_explanation(self) -> None:
        self.write({"main.lua": LOOP})
        dumps = [self.luapp("emit", "main.lua", "--dump", stage).stdout for stage in ("ast", "ir", "ssa")]
        self.assertEqual(len(set(dumps)), 3)
        for dump in dumps:
            self.assertIn("sum", dump)
        self.assertRegex(self.luapp("emit", "main.lua", "--explain").stdout, r"main.lua:1.*specialised")
        self.assertEqual(self.listing(), ["main.lua"])


class BadInput(ProjectTest):
    def test_syntax_error(self) -> None:
        self.write({"main.lua": "local a = 1\nlocal b = = 2\n"})
        self.assertEqual(
            self.build(status=1), "main.lua:2:11: unexpected symbol near '='\nlocal b = = 2\n          ^\n"
        )
        self.assertEqual(self.listing(), ["main.lua"])

    def test_check_goes_through_every_file(self) -> None:
        self.write({"a.lua": "x =", "b.lua": "return 1", "c.lua": "goto out"})
        self.assertEqual(self.luapp("check", "b.lua").stderr, "")
        messages = self.luapp("check", "a.lua", "b.lua", "c.lua", status=1).stderr
        self.assertEqual(re.findall(r"^\w\.lua", messages, re.MULTILINE), ["a.lua", "c.lua"])

    def test_bytecode_is_refused_by_name(self) -> None:
        self.write({"main.lua": b"\x1bLuaT\x00\x19\x93\r\n\x1a\n"})
        self.assertIn("PUC Lua bytecode", self.build(status=1))

    def test_what_is_missing_is_named(self) -> None:
        self.assertIn("cannot read 'main.lua': No such file", self.build(status=1))
        self.write({"main.lua": "print(1)"})
        for flags, complaint in [
            (["--cxx", "absent-c++"], "cannot find the C++ compiler 'absent-c++'"),
            (["--cxx", "gcc"], "'gcc' is a C compiler"),
            (["-o", "absent/main"], "cannot write 'absent/main': No such file"),
            (["-o", "."], "it is a folder"),
            (["--embed", "absent"], "cannot read 'absent'"),
            (["--link", "absent.a"], "--link 'absent.a' is not a file"),
            (["--module", "absent.*"], "--module 'absent.*' matches no module"),
            (["--runtime", "."], "runtime is not in"),
        ]:
            with self.subTest(flags=flags):
                self.assertIn(complaint, self.build(*flags, status=1))
        self.assertIn("install g++ or clang++", self.build(status=1, env={"PATH": str(self.folder)}))

    def test_no_source_is_overwritten(self) -> None:
        files = {"tool": "require 'part'", "part.lua": "return 1", "other.lua": "return 2", "data": "3"}
        self.write({**files})
        os.symlink("tool", self.folder / "link")
        for flags in (
            [],
            ["-o", "link"],
            ["-o", "part.lua"],
            ["-o", "other.lua"],
            ["--embed", "data", "-o", "data"],
            ["-o", "out", "--depfile", "tool"],
        ):
            with self.subTest(flags=flags):
                self.assertIn("would overwrite a source", self.luapp("build", "tool", *flags, status=1).stderr)
        self.assertEqual({name: (self.folder / name).read_text() for name in files}, files)

    def test_file_names_stay_data(self) -> None:
        for name in ["-dash.lua", "@options.lua", "a \"b\" 'c' \\ $(touch x) ;*/??(.lua", "two\nlines\\"]:
            with self.subTest(name=name):
                self.write({name: "print(debug.getinfo(1, 'S').source)"})
                self.luapp("build", "--debug", f"--output={name}.exe", "--depfile=inputs.d", "--", name)
                self.assertEqual(self.output(program=name + ".exe"), f"@{name}\n")
                self.assertEqual(len((self.folder / "inputs.d").read_text().splitlines()), 3)
        self.assertNotIn("x", self.listing())

    def test_no_file_name_is_syntax_of_the_command_line(self) -> None:
        for name in ["[a,b]", "[]", "++", "run", "check"]:
            with self.subTest(name=name):
                self.write({name: "print(debug.getinfo(1, 'S').source, ...)"})
                self.assertEqual(self.luapp("run", "-O0", name, name).stdout, f"@{name}\t{name}\n")

    def test_long_flat_sources_and_large_data(self) -> None:
        branches = " else".join(f"if x == {i} then print({i})" for i in range(1000))
        rows = "".join(f"{{id = {i}, name = 'row {i}', weight = {i}.5}},\n" for i in range(50_000))
        self.write(
            {
                "main.lua": f"local x = #arg + 999\n{branches} end\nprint({' + '.join(['x'] * 10_000)})\n"
                "local rows = require 'rows' print(#rows, rows[#rows].name)",
                "rows.lua": f"return {{{rows}}}",
            }
        )
        self.build()
        self.assertEqual(self.output(), "999\n9990000\n50000\trow 49999\n")

    def test_data_written_as_statements(self) -> None:
        rows = "".join(f"Entry{{{i}, nil, 3, size = Size.large, tags = {{'a', -0.5}}, {{}}}}\n" for i in range(1000))
        self.write(
            {
                "main.lua": f"""
            Size = {{large = 2}}
            local sum = 0
            function Entry(row) sum = sum + row[1] + #row + row.size + row.tags[2] + #row[4] end
            {rows} print(sum)"""
            }
        )
        self.build()
        self.assertEqual(self.output(), "505000.0\n")

    def test_control_crosses_a_very_long_function(self) -> None:
        steps = "sum = sum + step\n" * 1700
        self.write(
            {
                "main.lua": f"""
            local function long(step, ...)
              local sum = 0
              local guard <close> = setmetatable({{}}, {{__close = function() io.write('closed ') end}})
              for _, turn in ipairs {{1, 2, 3}} do
                if turn == 2 then goto continue end
                {steps}
                if turn == ... then return sum, ... end
                ::continue::
              end
              return sum .. {{}}
            end
            print(long(1, 1, 'x')) print(long(2, 3)) print(pcall(long, 1))"""
            }
        )
        for level in ("-O0", "-O2"):
            self.build(level)
            self.assertEqual(
                self.output(),
                "closed 1700\t1\tx\nclosed 6800\t3\n"
                "closed false\tmain.lua:1711: attempt to concatenate a table value\n",
            )

    def test_deep_nesting_is_refused_with_its_position(self) -> None:
        for opener in ("(", "{", "- ", "function() do "):
            with self.subTest(opener=opener):
                self.write({"main.lua": "return " + opener * 100_000})
                self.assertRegex(self.build(status=1), r"^main.lua:1:\d+: ")


if __name__ == "__main__":
    unittest.main()
