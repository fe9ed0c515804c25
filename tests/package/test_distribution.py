"""luapp as a distribution builds it: inside a project with hardening, link-time optimisation and unity builds."""
import platform
import unittest
from pathlib import Path

from consumer import BUILD_TREE, CMAKE
from project import CHECKOUT, LUAPP, ProjectTest

FLAGS = [
    "-flto",
    "-fstack-protector-strong",
    "-fstack-clash-protection",
    "-fcf-protection" if platform.machine() == "x86_64" else "-mbranch-protection=standard",
    "-Wp,-U_FORTIFY_SOURCE,-D_FORTIFY_SOURCE=2",
    "-Wp,-D_GLIBCXX_ASSERTIONS",
]

PARENT = f"""
cmake_minimum_required(VERSION 3.25)
project(parent CXX)
set(CMAKE_UNITY_BUILD ON)
set(CMAKE_INTERPROCEDURAL_OPTIMIZATION_RELEASE ON)
add_compile_definitions(_GLIBCXX_ASSERTIONS)
add_subdirectory("{CHECKOUT}" luapp)
luapp_add_executable(main main.lua UNITS 1)
"""

PROGRAM = """
local squares = coroutine.wrap(function() for i = 1, 1000 do coroutine.yield({ i * i }) end end)
local sum = 0
for square in squares do sum = sum + square[1] end
print(sum, pcall(error, "caught"))
"""

PLAIN_SETTINGS = {
    "CMAKE_BUILD_TYPE:STRING=Release",
    "CMAKE_CXX_FLAGS:STRING=",
    "LUAPP_SANITIZE:STRING=",
    "LUAPP_GC_STRESS:BOOL=OFF",
}


class Distribution(ProjectTest):
    def members(self, archive: Path) -> str:
        """By name, as generators differ in their order."""
        script = 'ar t "$0" | sort -u | while read -r name; do echo "$name" $(ar p "$0" "$name" | cksum); done'
        return self.execute("sh", "-c", script, archive).stdout

    def test_the_archives_and_what_programs_need_stay_the_same(self) -> None:
        if not PLAIN_SETTINGS <= set((BUILD_TREE / "CMakeCache.txt").read_text().splitlines()):
            self.skipTest("this is no plain release build to compare with")
        self.write({"CMakeLists.txt": PARENT, "main.lua": PROGRAM})
        self.environment["CXXFLAGS"] = " ".join(FLAGS)
        options = ["-DCMAKE_BUILD_TYPE=Release", "-DLUAPP_BUILD_COMPILER=OFF", f"-DLUAPP_EXECUTABLE={LUAPP}"]
        self.execute(CMAKE, "-B", "build", *options)
        self.execute(CMAKE, "--build", "build", "--parallel", "2", "--target", "main")

        archives = list((self.folder / "build/luapp/lib/luapp").glob("*.a"))
        self.assertIn("libluapp_runtime.a", [archive.name for archive in archives])
        for archive in archives:
            self.assertEqual(self.members(archive), self.members(BUILD_TREE / "lib/luapp" / archive.name), archive.name)
        self.assertEqual(self.output(program="build/main"), "333833500\tfalse\tcaught\n")
        self.assertLessEqual(self.shared_libraries("build/main"), {"libc", "libm"})


if __name__ == "__main__":
    unittest.main()
