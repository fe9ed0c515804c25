"""A test case for the target that LUAPP_TARGET names."""
import os
from pathlib import Path
from typing import Any

from project import CHECKOUT, ProjectTest, Result, Word

TARGET = os.environ["LUAPP_TARGET"]
EXTENSION = {"x86_64-windows": ".exe", "wasm32": ".mjs"}.get(TARGET, "")
EMULATOR = {
    "x86_64-windows": ["wine"],
    "wasm32": ["node"],
    "aarch64-linux": ["qemu-aarch64", "-L", "/usr/aarch64-linux-gnu"],
}.get(TARGET, [])
TOOLCHAIN_FILE = CHECKOUT / f"cmake/targets/{TARGET}.cmake"
CMAKE = Path(os.environ.get("CMAKE_COMMAND", "cmake"))


class TargetTest(ProjectTest):
    def setUp(self) -> None:
        super().setUp()
        # Wine takes the encoding of arguments and file names from this. It finds its server by the next.
        self.environment["LC_ALL"] = "C.UTF-8"
        self.environment["TMPDIR"] = os.environ.get("TMPDIR", "/tmp")
        del self.environment["CXX"]

    def build(self, *flags: Word, **options: Any) -> str:
        return super().build("--target", TARGET, *flags, **options)

    def run_program(self, *arguments: str, program: str = "main", **options: Any) -> Result:
        """Runs a program far from its sources."""
        command = [*EMULATOR, str(self.folder / (program + EXTENSION)), *arguments]
        return self.execute(*command, cwd=self.temporary_files, **options)

    def output(self, *arguments: str, program: str = "main") -> str:
        return self.run_program(*arguments, program=program).stdout

    def build_with_cmake(self, *options: Word) -> None:
        """Builds the project in the test's folder, which finds luapp as an installed package."""
        prefix = self.scratch / "prefix"
        self.execute(CMAKE, "--install", Path(os.environ["LUAPP"]).parents[1], "--prefix", prefix)
        package = prefix / "lib/cmake/luapp"
        toolchain = package / "targets" / TOOLCHAIN_FILE.name
        self.execute(CMAKE, "-G", "Ninja", "-B", "build", "--toolchain", toolchain, f"-Dluapp_DIR={package}", *options)
        self.execute(CMAKE, "--build", "build")
