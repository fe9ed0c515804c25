"""A change to anything that the compiler or the linker reads gives a new product, and no change gives the old one."""
import os
import shlex
import shutil
import unittest

from project import CXX, ProjectTest, Word

# Every unit of a program gets this, and one copy is kept.
GREETING = """
extern "C" int puts(const char*);
inline const int greeted = puts({});
"""

MODULE = """
extern "C" void lua_pushinteger(void*, long long);
extern "C" int luaopen_answer(void* lua) {{ lua_pushinteger(lua, {}); return 1; }}
"""


def greeting(word: str) -> str:
    return GREETING.format(f'"{word}"')


class CacheInputs(ProjectTest):
    def setUp(self) -> None:
        super().setUp()
        self.use_own_cache()
        self.write({"main.lua": ""})

    def links(self, *flags: Word) -> bool:
        return "/product" in self.build("-v", "-O0", *flags)

    def assert_new_product_prints(self, line: str, *flags: Word) -> None:
        self.assertTrue(self.links(*flags))
        self.assertEqual(self.output(), line + "\n")
        self.assertFalse(self.links(*flags))

    def test_a_response_file_within_another(self) -> None:
        self.environment["CXXFLAGS"] = "@outer"
        self.write({"outer": "@inner -include greeting.hpp", "greeting.hpp": GREETING.format("WORD")})
        for word in ("old", "new"):
            self.write({"inner": shlex.quote(f'-DWORD="{word}"')})
            self.assert_new_product_prints(word)

    def test_a_header_that_a_header_includes(self) -> None:
        self.environment["CXXFLAGS"] = "-include first.hpp"
        self.write({"first.hpp": '#include "a folder/second.hpp"'})
        for word in ("old", "new"):
            self.write({"a folder/second.hpp": greeting(word)})
            self.assert_new_product_prints(word)

    def test_a_header_that_hides_another(self) -> None:
        self.environment.update(CXXFLAGS="-include greeting.hpp", CPATH="near:far")
        self.write({"near/other": "", "far/greeting.hpp": greeting("far")})
        self.assert_new_product_prints("far")
        self.write({"near/greeting.hpp": greeting("near")})
        self.assert_new_product_prints("near")

    def test_a_header_that_changes_while_it_is_compiled(self) -> None:
        self.environment["CXXFLAGS"] = "-include first.hpp"
        self.write({"first.hpp": '#include "second.hpp"', "second.hpp": greeting("old"), "next": greeting("new")})
        compiler = self.wrap_compiler(f'{shlex.quote(CXX)} "$@"; cmp -s next second.hpp || cp next second.hpp; exit')
        self.build("-O0", "-j1", "--cxx", compiler)
        self.assert_new_product_prints("new", "--cxx", compiler)

    def test_the_run_path_in_the_environment_or_in_a_response_file(self) -> None:
        for folder in ("/old", "/new"):
            self.environment["LD_RUN_PATH"] = folder
            self.assertTrue(self.links())
        self.environment["CXXFLAGS"] = "-Wl,@options -w"
        for folder in ("/older", "/newer"):
            self.write({"options": f"-rpath {folder}"})
            self.build("-O0")
            self.assertIn(folder, self.execute("readelf", "--dynamic", "main").stdout)

    def compile_module(self, answer: int) -> None:
        self.write({"main.lua": "print((require 'answer'))", "answer.cpp": MODULE.format(answer)})
        self.execute(CXX, "-c", "-fPIC", "answer.cpp")

    def test_a_member_of_a_thin_archive(self) -> None:
        self.compile_module(1)
        self.execute("ar", "rcsT", "thin.a", "answer.o")
        for answer in (1, 2):
            self.compile_module(answer)
            self.build("-O0", "--link", "thin.a")
            self.assertEqual(self.output(), f"{answer}\n")

    def test_a_file_that_only_a_linker_script_names(self) -> None:
        self.environment["CXXFLAGS"] = "-Wl,script -w"
        self.write({"script": 'INPUT("the greeting.o")'})
        for word in ("old", "new"):
            self.write({"greeting.cpp": greeting(word)})
            self.execute(CXX, "-std=c++20", "-c", "-fPIC", "greeting.cpp", "-o", "the greeting.o")
            self.assert_new_product_prints(word)

    def test_another_linker_on_the_path(self) -> None:
        self.assertTrue(self.links())
        self.write({"tools/ld": f'#!/bin/sh\nexec {shutil.which("ld")} "$@"\n'})
        (self.folder / "tools/ld").chmod(0o755)
        self.environment["PATH"] = f"{self.folder / 'tools'}{os.pathsep}{self.environment['PATH']}"
        self.assertTrue(self.links())
        self.assertFalse(self.links())

    def test_a_cache_without_room_is_not_read(self) -> None:
        self.build("-O0")
        self.assertFalse(self.links())
        self.environment["LUAPP_CACHE_MB"] = "0"
        self.assertIn(" -c ", self.build("-v", "-O0"))


if __name__ == "__main__":
    unittest.main()
