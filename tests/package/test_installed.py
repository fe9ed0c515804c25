"""An installed tree, and the packages of it, as CMake, Make and shell users meet them."""
import shutil
import unittest
from pathlib import Path

from consumer import BUILD_TREE, CMAKE, ConsumerTest
from project import CHECKOUT, CXX

MAKEFILE = """
host: host.cpp prices.o taxes.o libshop.a
\t$(CXX) $^ -o $@ $(shell pkg-config --cflags --libs luapp)
%.o: scripts/%.lua
\tluapp build --object $< -o $@
libshop.a: scripts/shop.lua
\tluapp build --library $<
"""


class FindPackage(ConsumerTest):
    def check_generator(self, generator: str) -> None:
        log = self.scratch / "launched"
        launcher = self.scratch / "launcher"
        launcher.write_text(f'#!/bin/sh\necho "$@" >> {log}\nexec "$@"\n')
        launcher.chmod(0o755)
        self.configure(
            "find_package(luapp 0.1 REQUIRED)",
            "-G",
            generator,
            f"-DCMAKE_PREFIX_PATH={self.install()}",
            f"-DCMAKE_CXX_COMPILER_LAUNCHER={launcher}",
        )
        self.make()
        self.assert_programs_work()
        self.assertIn("tool.luapp/generic_1.cpp", log.read_text())
        self.assert_nothing_to_do()
        self.check_that_changes_are_seen()
        self.assert_nothing_to_do()

    def assert_nothing_to_do(self) -> None:
        self.assertNotRegex(self.make(), "Compiling|Building|Linking")

    def check_that_changes_are_seen(self) -> None:
        for name, files, expected in [
            ("a new match of MODULES", {"tool/plugins/second.lua": "return 2"}, "2"),
            (
                "a new require",
                {"tool/plugins/second.lua": "return (require 'new')", "scripts/new.lua": "return 3"},
                "3",
            ),
            ("an edit of that module", {"scripts/new.lua": "return 4"}, "4"),
            ("a module that hides it", {"tool/new.lua": "return io.lines('tool/data/motto.txt')()"}, "fresh daily"),
            ("an edit of a data file", {"tool/data/motto.txt": "stale"}, "stale"),
        ]:
            self.write({**files})
            self.make("--target", "tool")
            self.assertEqual(self.output("plugins.second", program="build/tool").split("\t")[-1], expected + "\n", name)
        (self.folder / "tool/new.lua").unlink()
        self.make()
        self.assertEqual(self.output("plugins.second", program="build/tool"), "350\t42\tstale\t4\n")

    def test_ninja(self) -> None:
        self.check_generator("Ninja")

    def test_make(self) -> None:
        self.check_generator("Unix Makefiles")


class Keywords(ConsumerTest):
    def test_those_for_files_and_profiles(self) -> None:
        self.write(
            {
                "CMakeLists.txt": """
                cmake_minimum_required(VERSION 3.25)
                project(keywords C CXX)
                find_package(luapp REQUIRED)
                luapp_add_executable(tool main.lua STRICT EXCLUDE absent LINK answer.c BESIDE data ARG0 script UNITS 1
                    ${more})
                """,
                "main.lua": """
                if arg[1] then require "absent" end
                local function sum(n) local total = 0 for i = 1, n do total = total + i end return total end
                print(arg[0]:match "[^/]*$", require "answer", sum(100))""",
                "answer.c": "#include <lua.h>\nint luaopen_answer(lua_State* L) { lua_pushinteger(L, 42); return 1; }",
                "data/note.txt": "beside",
            }
        )
        prefix = self.install()
        self.environment["LUAPP_PROFILE"] = str(self.folder / "tool.profile")
        for more, has_probes in [("INSTRUMENT", True), ("PROFILE;tool.profile", False)]:
            self.execute(CMAKE, "-G", "Ninja", "-B", "build", f"-DCMAKE_PREFIX_PATH={prefix}", f"-Dmore={more}")
            self.make()
            self.assertEqual(self.output(program="build/tool"), "main.lua\t42\t5050\n")
            self.assertEqual("record_at_exit" in self.execute("nm", "build/tool").stdout, has_probes)
        self.assertEqual((self.folder / "build/data/note.txt").read_text(), "beside")
        self.write({"main.lua": "require 'unaccounted'"})
        self.assertIn("unaccounted", self.execute(CMAKE, "--build", "build", status=1).stdout)


class PkgConfig(ConsumerTest):
    def setUp(self) -> None:
        super().setUp()
        self.prefix = self.install()
        self.environment["PKG_CONFIG_PATH"] = str(self.prefix / "lib/pkgconfig")
        self.environment["PATH"] = f"{self.prefix}/bin:{self.environment['PATH']}"
        self.write({"Makefile": MAKEFILE})

    def test_objects_require_each_other(self) -> None:
        self.execute("make")
        self.assertEqual(self.output(program="host"), "660\n")

    def test_an_object_for_another_version_does_not_link(self) -> None:
        self.execute("make", "prices.o")
        ours = "this_object_needs_the_runtime_of_luapp_" + self.luapp("--version").stdout.split()[1].replace(".", "_")
        other = "this_object_needs_the_runtime_of_luapp_0_0_1"
        self.execute("objcopy", f"--redefine-sym={ours}={other}", "prices.o")
        self.assertRegex(self.execute("make", status=2).stderr, f"undefined .*{other}")


class Packages(ConsumerTest):
    def package(self, generator: str, ending: str) -> Path:
        self.execute(
            CMAKE.with_name("cpack"), "--config", BUILD_TREE / "CPackConfig.cmake", "-G", generator, "-B", self.scratch
        )
        return next(self.scratch.glob("luapp*" + ending))

    def assert_stands_alone(self, prefix: Path) -> None:
        self.use_own_cache()
        self.write({"main.lua": "print(load(arg[1])())"})
        commands = self.execute(prefix / "bin/luapp", "build", "-v", "--cxx", CXX, "main.lua").stderr
        self.assertEqual(self.output("return 6 * 7"), "42\n")
        self.assertIn(str(prefix / "lib/luapp"), commands)
        self.assertNotIn(str(CHECKOUT), commands)
        self.assertNotIn(str(BUILD_TREE), commands)
        self.assertEqual([path for path in prefix.rglob("*") if path.is_symlink()], [])
        self.assertEqual(len(list(prefix.glob("share/man/man1/luapp.1*"))), 1)

    def test_tarball(self) -> None:
        shutil.unpack_archive(self.package("TGZ", ".tar.gz"), self.scratch / "unpacked")
        self.assert_stands_alone(next((self.scratch / "unpacked").iterdir()))

    @unittest.skipUnless(shutil.which("dpkg-shlibdeps"), "needs Debian's tools")
    def test_deb(self) -> None:
        package = self.package("DEB", ".deb")
        self.assertRegex(self.execute("dpkg-deb", "--field", package, "Depends").stdout, r"g\+\+.*libc6")
        self.execute("dpkg-deb", "--extract", package, self.scratch / "root")
        self.assert_stands_alone(self.scratch / "root/usr")


if __name__ == "__main__":
    unittest.main()
