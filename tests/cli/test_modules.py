"""Which modules a build finds, and what it says of those that it does not."""
import shutil
import unittest

from project import CXX, ProjectTest

NAMES_ITSELF = "return table.concat({...}, ' ')"

# Written against the binary interface, so that it needs no headers.
C_MODULE = """
struct lua_State;
extern "C" void lua_pushinteger(lua_State*, long long);
extern "C" int luaopen_native_answer(lua_State* state) { lua_pushinteger(state, 42); return 1; }
"""


class Search(ProjectTest):
    def test_order_of_the_folders(self) -> None:
        places = ["app", "included", "app/lua_modules/share/lua/5.4", "environment"]
        for rank, place in enumerate(places):
            self.write({f"{place}/m{module}.lua": f"return {rank}" for module in range(rank + 1)})
        self.write({"app/main.lua": "print((require 'm0'), (require 'm1'), (require 'm2'), require 'm3')"})
        self.environment.update(LUA_PATH_5_4="environment/?.lua;;", LUA_PATH="ignored/?.lua")
        self.assertEqual(self.luapp("build", "app/main.lua", "-I", "included").stderr, "")
        self.assertEqual(self.output(), "0\t1\t2\t3\tenvironment/m3.lua\n")

    def test_a_template_with_unknown_parts_never_names_one_file_for_every_module(self) -> None:
        extend = "package.path = ('%s?%sinit.lua;'):format(os.getenv 'A' or '', os.getenv 'B' or '/') .. package.path"
        self.write({"main.lua": extend + "\nprint((pcall(require, 'absent')))", "init.lua": "return 'wrong'"})
        self.build()
        self.assertEqual(self.output(), "false\n")

    def test_the_ways_of_naming_a_module(self) -> None:
        self.write(
            {
                "main.lua": """
                package.path = "vendor/?.lua;" .. package.path
                package.path = package.path .. ";" .. arg[0]:gsub("[^/]*$", "") .. "late/?.lua"
                package.preload.virtual = function() return "virtual" end
                local import = require
                local function optional(name) return select(2, pcall(import, name)) end
                print((import "pack"), (optional "vendored"), (require "tardy"), (require "virtual"))
                print((require("plugins." .. arg[1])), (require(("themes.%s"):format(arg[2]))))
                for _, name in ipairs { "listed" } do print((require(name))) end
                print((load("return require 'loaded'")()))""",
                "pack/init.lua": "return (require(... .. '.inner'))",
                **{
                    name + ".lua": NAMES_ITSELF
                    for name in [
                        "pack/inner",
                        "vendor/vendored",
                        "late/tardy",
                        "plugins/deep/one",
                        "themes/dark",
                        "listed",
                        "loaded",
                    ]
                },
            }
        )
        self.assertEqual(self.build("-o", self.scratch / "main"), "")
        shutil.rmtree(self.folder)
        self.assertEqual(
            self.output("deep.one", "dark", program=str(self.scratch / "main")),
            f"pack.inner ./pack/inner.lua\tvendored vendor/vendored.lua\ttardy {self.scratch}/late/tardy.lua\tvirtual\n"
            "plugins.deep.one ./plugins/deep/one.lua\tthemes.dark ./themes/dark.lua\n"
            "listed ./listed.lua\nloaded ./loaded.lua\n",
        )

    def test_a_computed_name_points_to_the_option(self) -> None:
        self.write(
            {
                "main.lua": "\nfor _, name in ipairs(arg) do print((require(name))) end",
                "a/one.lua": "return 1",
                "a/two.lua": "return 2",
                "b.lua": "return 3",
            }
        )
        self.assertRegex(self.build(), r"^main.lua:2: note: .*--module")
        self.assertEqual(self.build("--module", "a.*o", "b.lua"), "")
        self.assertEqual(self.output("a.two", "b"), "2\n3\n")
        self.assertIn(
            "module 'a.one' not found", self.execute(self.folder / "main", "a.one", cwd=self.scratch, status=1).stderr
        )

    def test_a_file_is_left_out_only_if_a_loader_surely_hides_it(self) -> None:
        self.write(
            {
                "main.lua": """
                        package.preload.user = function() return (require 'hidden') end
                        package.preload.hidden = package.preload.hidden or function() return 1 end
                        if arg[1] then package.preload.seen = function() return 2 end end
                        package.loaded.seen = nil
                        print((require 'user'), (require 'seen'))""",
                "hidden.lua": "return 'left out'",
                "seen.lua": "return 3",
            }
        )
        self.build()
        self.assertEqual(self.output(), "1\t3\n")
        self.assertNotIn(b"left out", (self.folder / "main").read_bytes())

    def test_an_amalgamation_is_optimised_in_place_of_its_sources(self) -> None:
        part = "return {total = function(n) local s = 0 for i = 1, n do s = s + i end return s end}"
        self.write(
            {
                "main.lua": "require 'joined'\nfor n = 1, 100 do print(require('part').total(n)) end",
                "joined.lua": f"package.preload.part = function()\n{part}\nend",
                "part.lua": part,
            }
        )
        explanation = self.luapp("emit", "main.lua", "--explain").stdout
        self.assertIn("joined.lua:2: specialised", explanation)
        self.assertNotIn("joined.lua:1: specialised", explanation)
        self.assertNotIn("part.lua:1: specialised", explanation)

    def test_cycles_and_second_names(self) -> None:
        self.write(
            {
                "main.lua": "print(require 'a' == require 'a.init', require('a').b())",
                "a/init.lua": "return { b = function() return (require 'b') end }",
                "b.lua": "return type(require 'a')",
            }
        )
        self.build()
        self.assertEqual(self.output(), "false\ttable\n")

    def test_a_missing_module_is_luas_error(self) -> None:
        self.write({"main.lua": "require 'string'\nprint(select(2, pcall(require, 'absent')))"})
        self.assertEqual(self.build(), "")
        self.assertIn("module 'absent' not found:\n\tno field package.preload['absent']", self.output())

    def test_a_broken_module_stops_the_build_only_if_it_is_sure_to_be_loaded(self) -> None:
        self.write({"main.lua": "require 'broken'", "broken.lua": "\nreturn +"})
        self.assertRegex(self.build(status=1), r"^./broken.lua:2:8: unexpected symbol")
        self.write({"main.lua": "print(select(2, pcall(require, 'broken')))"})
        self.assertIn("warning: loading module 'broken' will fail", self.build())
        self.assertEqual(
            self.output(),
            "error loading module 'broken' from file './broken.lua':\n"
            "\t./broken.lua:2: unexpected symbol near '+'\n",
        )

    def test_make_reads_the_depfile(self) -> None:
        self.write(
            {"main.lua": "require 'odd $#name'", "odd $#name.lua": "", "Makefile": "main:\n\tfalse\ninclude main.d"}
        )
        self.build("--depfile", "main.d")
        self.execute("make", "--question")
        self.execute("touch", "--date=tomorrow", "odd $#name.lua")
        self.execute("make", "--question", status=1)


class Load(ProjectTest):
    def has_parser(self) -> bool:
        return b"unexpected symbol" in (self.folder / "main").read_bytes()

    def test_a_literal_needs_no_evaluator(self) -> None:
        self.write({"main.lua": "print(load('return x', '=text', 't', {x = 1})(), load('f(1'))"})
        self.assertEqual(self.build(), "")
        self.assertFalse(self.has_parser())
        self.assertEqual(self.output(), "1\tnil\t[string \"f(1\"]:1: ')' expected near <eof>\n")

    def test_auto_says_which_line_needs_it(self) -> None:
        self.write({"main.lua": "local compile = loadstring or load\nprint(compile(arg[1]))"})
        self.assertRegex(self.build(), r"^main.lua:2: note: 'load' .* evaluator")
        self.assertTrue(self.has_parser())
        self.assertEqual(self.shared_libraries() & {"libstdc++", "libgcc_s"}, set())
        self.assertRegex(self.output("return 1"), "^function")
        self.build("--load", "never")
        self.assertFalse(self.has_parser())
        self.assertRegex(self.output("return 1"), "^nil\t.*--load")

    def test_always_finds_modules_at_run_time(self) -> None:
        self.write({"main.lua": "print((require(arg[1])))"})
        self.build("--load", "always")
        self.write({"later.lua": "return 'found'"})
        self.assertEqual(self.execute("./main", "later").stdout, "found\n")

    def test_naming_an_upvalue_function_in_one_module_holds_for_all(self) -> None:
        self.write(
            {
                "main.lua": "local get, also = require('pair')() debug.setupvalue(get, 1, 2) print(get(), also())",
                "pair.lua": "local x = 1 return function() return function() return x end, function() return x end end",
            }
        )
        self.build()
        self.assertEqual(self.output(), "2\t2\n")


class CModules(ProjectTest):
    def setUp(self) -> None:
        super().setUp()
        self.write({"main.lua": "print((require 'native.answer'))", "native/answer.cpp": C_MODULE})

    def test_linked(self) -> None:
        self.execute(CXX, "-c", "native/answer.cpp")
        self.execute("ar", "rcs", "libanswer.a", "answer.o")
        self.assertNotIn("warning", self.build("--link", "libanswer.a", "--static"))
        self.assertEqual(self.output(), "42\n")
        self.build("--link", "answer.o", "--std", "5.3", "-O0")
        self.assertEqual(self.output(), "42\n")

    def test_loaded_at_run_time(self) -> None:
        self.execute(CXX, "-shared", "-fPIC", "native/answer.cpp", "-o", "native/answer.so")
        self.assertIn("depends on './native/answer.so'", self.build())
        self.assertEqual(self.output(), "42\n")
        self.assertIn("give its archive to --link", self.build("--static", status=1))
        self.execute(CXX, "-c", "native/answer.cpp")
        self.execute("ar", "rcs", "native/libanswer.a", "answer.o")
        self.assertEqual(self.build("--static"), "")
        self.assertEqual(self.output(), "42\n")
        self.assertIn("depends on './native/answer.so'", self.build("--std", "5.5", "-O0"))
        self.assertEqual(self.output(), "42\n")


if __name__ == "__main__":
    unittest.main()
