"""The C APIs of the versions other than 5.4. Each program must print what it prints with the reference."""
import os
import shlex
import shutil
import subprocess
import unittest
from collections.abc import Iterator
from pathlib import Path

from project import CHECKOUT, LUAPP, ProjectTest

CMAKE = os.environ.get("CMAKE_COMMAND", "cmake")
# For each --std, the name of both its interpreter and its package for pkg-config.
REFERENCES = {"5.1": "lua5.1", "luajit": "luajit", "5.2": "lua5.2", "5.3": "lua5.3", "5.5": "lua5.5"}
ARCHIVES = ("filesystem", "lpeg", "cjson", "socket", "mime")

PROJECT = """
cmake_minimum_required(VERSION 3.25)
project(classic C CXX)
find_package(luapp REQUIRED)
luapp_add_library(rules rules.lua STD 5.1 LINK probe.c NO_OPTIMISE UNITS 1)
add_executable(main rules_host.c)
target_include_directories(main PRIVATE ${LUAPP_LUA51_INCLUDE_DIR})
target_link_libraries(main PRIVATE luapp::runtime rules)
"""

RULES_HOST = """
#include <lauxlib.h>
#include <lualib.h>
int main(void) {
    lua_State* lua = luaL_newstate();
    luaL_openlibs(lua);
    return luaL_dostring(lua, "require 'rules'");
}
"""

OTHER_HOST = """
#include <cstdio>
#include <luapp/luapp.hpp>
#include "rules_bundle.hpp"
int main() try { luapp::State(rules_bundle).require("rules"); } catch (const luapp::Error& error) { puts(error.what()); }
"""


def is_installed(reference: str) -> bool:
    return bool(shutil.which(reference)) and subprocess.run(["pkg-config", reference]).returncode == 0


class Versions(ProjectTest):
    maxDiff = None

    def setUp(self) -> None:
        super().setUp()
        folders = [str(LUAPP.parents[1] / "lib/pkgconfig"), os.environ.get("PKG_CONFIG_PATH", "")]
        self.environment["PKG_CONFIG_PATH"] = os.pathsep.join(folders)
        for folder in ("versions", "modules"):
            shutil.copytree(CHECKOUT / "tests/capi" / folder, self.folder, dirs_exist_ok=True)

    def versions(self, *stds: str) -> Iterator[tuple[str, str]]:
        installed = [(std, REFERENCES[std]) for std in stds or REFERENCES if is_installed(REFERENCES[std])]
        if not installed:
            self.skipTest("no reference is installed")
        yield from installed

    def flags(self, *question: str) -> list[str]:
        return shlex.split(self.execute("pkg-config", *question).stdout)

    def compile_probe(self, reference: str) -> None:
        self.execute("cc", *self.flags("--cflags", reference), "-shared", "-fPIC", "probe.c", "-o", "probe.so")

    def test_a_module_in_c(self) -> None:
        for std, reference in self.versions():
            with self.subTest(std):
                self.compile_probe(reference)
                expected = self.execute(reference, "main.lua").stdout
                # Debian has no headers for Lua 5.5 in the folders that --link searches.
                self.environment["CFLAGS"] = shlex.join(self.flags("--cflags", reference) if std == "5.5" else [])
                self.build("--std", std, "-O0", "--link", "probe.c")
                self.assertEqual(self.output(), expected)

    def test_a_host_in_c(self) -> None:
        for std, reference in self.versions():
            with self.subTest(std):
                self.compile_probe(reference)
                self.execute("cc", *self.flags("--cflags", reference), "-c", "host.c")
                outputs = []
                for package in (reference, f"luapp-{std}"):
                    self.execute("cc", "host.o", *self.flags("--libs", package), "-o", "main")
                    outputs.append(self.execute("./main").stdout)
                self.assertEqual(outputs[1], outputs[0])

    def test_the_modules_of_debian(self) -> None:
        for std, reference in self.versions("5.1", "luajit", "5.2", "5.3"):
            with self.subTest(std):
                expected = self.execute(reference, "modules.lua").stdout
                names = [f"-print-file-name=liblua{std.replace('luajit', '5.1')}-{name}.a" for name in ARCHIVES]
                linked = [f"--link={Path(self.execute('cc', name).stdout.strip()).resolve()}" for name in names]
                for flags in ([], ["--static", *linked]):
                    self.luapp("build", "modules.lua", "--std", std, "-O0", *flags, "-o", "main")
                    self.assertEqual(self.output(), expected)

    def test_a_module_that_names_versions_of_symbols_in_a_luarocks_tree(self) -> None:
        for std, reference in self.versions("5.1"):
            module = "lua_modules/lib/lua/5.1/probe.so"
            self.write({module: "", "main.lua": "print(require 'probe'.shuffle(1, 2, 3, 4))"})
            self.execute(
                "cc", "-shared", "-fPIC", "probe.c", *self.flags("--cflags", "--libs", reference), "-o", module
            )
            self.assertIn("@LUA_5.1", self.execute("nm", "-D", module).stdout)
            self.build("--std", std, "-O0")
            self.assertEqual(self.output(), "3\t2\n")

    def test_std_chooses_the_api_in_cmake(self) -> None:
        for _ in self.versions("5.1"):
            rules = "print(_VERSION, require 'probe'.own_environment())"
            self.write({"CMakeLists.txt": PROJECT, "rules_host.c": RULES_HOST, "rules.lua": rules})
            self.execute(CMAKE, "-B", "build", f"-DCMAKE_PREFIX_PATH={LUAPP.parents[1]}")
            self.execute(CMAKE, "--build", "build")
            self.assertEqual(self.output(program="build/main"), "Lua 5.1\tkept\ttrue\tfalse\n")

    def test_a_host_with_another_api_loads_no_c_modules(self) -> None:
        for std, reference in self.versions("5.3"):
            self.write({"host.cpp": OTHER_HOST, "rules.lua": "require 'probe'"})
            self.compile_probe(reference)
            self.luapp("build", "--object", "--std", std, "-O0", "rules.lua")
            self.execute("c++", "host.cpp", "rules.o", *self.flags("--cflags", "--libs", "luapp"), "-o", "main")
            self.assertIn("C modules need this program to be linked with luapp-5.3", self.output())


if __name__ == "__main__":
    unittest.main()
