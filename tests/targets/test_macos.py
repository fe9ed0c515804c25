"""Programs and libraries for macOS are compiled and linked. Nothing here can run them."""
import struct
import unittest

from target import TARGET, TargetTest
from test_c_code import HOST, MODULE, PROJECT, RULES, SCRIPT

PROCESSOR = {"aarch64-macos": 0x0100000C, "x86_64-macos": 0x01000007}[TARGET]
OBJECT, EXECUTABLE, SHARED_LIBRARY = 1, 2, 6


class MacOS(TargetTest):
    def kind_of(self, name: str) -> int:
        magic, processor, _, kind = struct.unpack_from("<4I", (self.folder / name).read_bytes())
        self.assertEqual((magic, processor), (0xFEEDFACF, PROCESSOR))
        return int(kind)

    def test_the_command_makes_each_product(self) -> None:
        self.write({"main.lua": SCRIPT, "tools.c": MODULE})
        self.build("--link", "tools.c")
        self.assertEqual(self.kind_of("main"), EXECUTABLE)
        self.build("--object")
        self.assertEqual(self.kind_of("main.o"), OBJECT)
        self.build("--library")
        self.assertIn("_main_bundle", self.execute("llvm-nm", "libmain.a").stdout)
        self.assertIn("cannot be run", self.luapp("run", "--target", TARGET, "main.lua", status=1).stderr)

    def test_a_project_with_the_toolchain_file(self) -> None:
        project = PROJECT + "luapp_add_library(shared SHARED rules.lua UNITS 1)\n"
        self.write(
            {"CMakeLists.txt": project, "main.lua": SCRIPT, "tools.c": MODULE, "host.cpp": HOST, "rules.lua": RULES}
        )
        self.build_with_cmake()
        kinds = [self.kind_of("build/" + name) for name in ("main", "host", "libshared.dylib")]
        self.assertEqual(kinds, [EXECUTABLE, EXECUTABLE, SHARED_LIBRARY])


if __name__ == "__main__":
    unittest.main()
