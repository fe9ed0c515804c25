#!/usr/bin/env python3
"""Builds NAME.lua in its own folder, runs it in an empty one, and compares what it prints with NAME.out.

The first line of a case may hold directives, separated by semicolons:

    -- flags: --std 5.3; exit: 2; heavy

`flags` go to `luapp build`, `exit` is the expected status, and `heavy` marks a case that the collector's
stress mode would take too long over. The last line may list functions, and loops by their lines, that an
optimised build must specialise or inline:

    -- specialised: Account:deposit, loop 12
"""
import argparse
import difflib
import os
import re
import shlex
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

SKIPPED = 77
RUN_SECONDS = 300


@dataclass(frozen=True)
class Directives:
    flags: list[str]
    exit_status: int
    is_heavy: bool
    specialised: list[str]


def read_directives(case: Path) -> Directives:
    first_line = re.match(rb"--(.*)", case.read_bytes())
    parts = first_line[1].decode("latin-1").split(";") if first_line else []
    values = {name.strip(): value for name, _, value in (part.partition(":") for part in parts)}
    last_line = re.search(rb"^-- specialised: (.*)\n\Z", case.read_bytes(), re.MULTILINE)
    return Directives(
        shlex.split(values.get("flags", "")),
        int(values.get("exit", 0)),
        "heavy" in values,
        last_line[1].decode().split(", ") if last_line else [],
    )


def find_unspecialised(case: Path, luapp: Path, directives: Directives) -> str | None:
    command = [str(luapp), "emit", "--explain", *directives.flags, "--", case.name]
    explanation = subprocess.run(command, cwd=case.parent, capture_output=True, text=True, check=True).stdout
    done = set(re.findall(r": (?:specialised|inlined) (.*)", explanation))
    done |= {f"loop {line}" for line in re.findall(r":(\d+): specialised a loop", explanation)}
    missing = [name for name in directives.specialised if name not in done]
    return f"left generic: {', '.join(missing)}" if missing else None


def difference(expected: bytes, actual: bytes) -> str:
    lines = difflib.diff_bytes(
        difflib.unified_diff, expected.split(b"\n"), actual.split(b"\n"), b"expected", b"actual", lineterm=b""
    )
    return "\n".join(line.decode(errors="backslashreplace") for line in list(lines)[:60])


def find_fault(case: Path, build: list[str], emulator: list[str], extension: str, exit_status: int) -> str | None:
    with tempfile.TemporaryDirectory() as scratch:
        program, folder = Path(scratch, "program" + extension), Path(scratch, "work")
        folder.mkdir()
        # A warning from the C++ compiler is a fault of the emitter.
        strict = {**os.environ, "CXXFLAGS": "-Wall -Wextra -Werror " + os.environ.get("CXXFLAGS", "")}
        if subprocess.run([*build, "-o", program, "--", case.name], cwd=case.parent, env=strict).returncode != 0:
            return "the build failed"
        run = subprocess.run(
            [*emulator, program], cwd=folder, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, timeout=RUN_SECONDS
        )
    output = run.stdout.replace(b"\r\n", b"\n") if extension == ".exe" else run.stdout
    faults = [difference(case.with_suffix(".out").read_bytes(), output)]
    if run.returncode != exit_status:
        faults.append(f"the exit status is {run.returncode}, not {exit_status}")
    return "\n".join(filter(None, faults)) or None


def main() -> int | str | None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--luapp", type=Path, required=True)
    parser.add_argument("--emulator", action="append", default=[], help="a word of the command that runs programs")
    parser.add_argument("--extension", default="", help="of a program, such as .exe")
    parser.add_argument("--skip-heavy", action="store_true")
    parser.add_argument("case", type=Path)
    parser.add_argument("flags", nargs="*", help="for luapp build, after --")
    arguments = parser.parse_args()

    directives = read_directives(arguments.case)
    if directives.is_heavy and arguments.skip_heavy:
        return SKIPPED
    build = [str(arguments.luapp.absolute()), "build", *directives.flags, *arguments.flags]
    case = arguments.case.absolute()
    if fault := find_fault(case, build, arguments.emulator, arguments.extension, directives.exit_status):
        return fault
    if directives.specialised and "-O0" not in arguments.flags:
        return find_unspecialised(case, arguments.luapp.absolute(), directives)
    return None


if __name__ == "__main__":
    sys.exit(main())
