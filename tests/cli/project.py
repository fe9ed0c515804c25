"""A test case with a folder of its own, in which it writes sources and runs commands."""
import os
import shlex
import subprocess
import tempfile
import unittest
from pathlib import Path
from typing import Any

LUAPP = Path(os.environ["LUAPP"]).absolute()
CXX = os.environ.get("CXX", "c++")
CHECKOUT = Path(__file__).resolve().parents[2]

Word = str | Path
Result = subprocess.CompletedProcess[str]


class ProjectTest(unittest.TestCase):
    def setUp(self) -> None:
        scratch = tempfile.TemporaryDirectory()
        self.addCleanup(scratch.cleanup)
        self.scratch = Path(scratch.name).resolve()
        self.folder = self.scratch / "project"
        self.temporary_files = self.scratch / "tmp"
        self.folder.mkdir()
        self.temporary_files.mkdir()
        self.environment = {**os.environ, "TMPDIR": str(self.temporary_files), "LC_ALL": "C"}

    def use_own_cache(self) -> Path:
        self.environment["XDG_CACHE_HOME"] = str(self.scratch / "cache")
        return self.scratch / "cache/luapp"

    def write(self, files: dict[str, str | bytes]) -> None:
        for name, contents in files.items():
            path = self.folder / name
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(contents.encode() if isinstance(contents, str) else contents)

    def listing(self) -> list[str]:
        return sorted(path.name for path in self.folder.iterdir())

    def execute(self, *command: Word, status: int = 0, **options: Any) -> Result:
        options = {"cwd": self.folder, "env": self.environment, "input": "", "timeout": 800, **options}
        result = subprocess.run(command, capture_output=True, text=True, errors="backslashreplace", **options)
        self.assertEqual(result.returncode, status, f"{command}\n{result.stdout}{result.stderr}")
        return result

    def luapp(self, *words: Word, **options: Any) -> Result:
        return self.execute(LUAPP, *words, **options)

    def build(self, *flags: Word, **options: Any) -> str:
        """Builds main.lua as ./main, and returns the diagnostics."""
        return self.luapp("build", "main.lua", *flags, **options).stderr

    def output(self, *arguments: str, program: str = "main") -> str:
        """Runs a program far from its sources."""
        return self.execute(self.folder / program, *arguments, cwd=self.temporary_files).stdout

    def shared_libraries(self, program: Word = "main") -> set[str]:
        lines = self.execute("readelf", "--dynamic", program).stdout.splitlines()
        return {line.split("[")[1].split(".")[0] for line in lines if "(NEEDED)" in line}

    def wrap_compiler(self, before_compiling: str) -> Path:
        """A C++ compiler that first runs some shell commands, whenever it is asked for an object."""
        path = self.scratch / "wrapped-c++"
        path.write_text(
            f'#!/bin/sh\ncase " $* " in *" -c "*) {before_compiling};; esac\nexec {shlex.quote(CXX)} "$@"\n'
        )
        path.chmod(0o755)
        return path
