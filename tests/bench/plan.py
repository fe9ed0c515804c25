"""Which programs a folder holds, and how each is built and run.

Without a plan, every NAME.lua of the folder is a program whose one argument is the size factor.
A plan is a TOML file with a table [programs.NAME] for each program. These keys may stand there,
or at the top for all programs:

    script     the file to build and run; NAME.lua by default
    build      more flags for `luapp build`; programs with the same script and flags share a build
    arguments  the program's arguments, in which {name} and {size} are replaced; ["{size}"] by default
    input      a file for its standard input
    size       what the size factor multiplies; an integer stays an integer; 1.0 by default
    ignore     a regular expression for output that differs between runs, such as timings
"""

import os
import re
import tomllib
from dataclasses import dataclass
from pathlib import Path
from typing import Any

KEY_TYPES: dict[str, tuple[type, ...]] = {
    "script": (str,),
    "build": (list,),
    "arguments": (list,),
    "input": (str,),
    "size": (int, float),
    "ignore": (str,),
}


class BenchError(Exception):
    """Something that the user can put right."""


@dataclass(frozen=True)
class Target:
    script: str
    flags: tuple[str, ...]


@dataclass(frozen=True)
class Program:
    name: str
    target: Target
    arguments: tuple[str, ...]
    input: str
    ignored: re.Pattern[bytes] | None

    def comparable(self, output: bytes) -> bytes:
        return self.ignored.sub(b"", output) if self.ignored else output


def scaled(size: float, factor: float) -> str:
    return str(max(1, round(size * factor))) if isinstance(size, int) else f"{size * factor:g}"


def make_program(name: str, settings: dict[str, Any], factor: float) -> Program:
    for key, value in settings.items():
        if key not in KEY_TYPES:
            raise BenchError(f"{name}: unknown key '{key}'; the keys are {', '.join(KEY_TYPES)}")
        if not isinstance(value, KEY_TYPES[key]):
            raise BenchError(f"{name}: '{key}' must be of type {KEY_TYPES[key][-1].__name__}")
    size = scaled(settings.get("size", 1.0), factor)
    words = settings.get("arguments", ["{size}"])
    return Program(
        name,
        Target(settings.get("script", f"{name}.lua"), tuple(map(str, settings.get("build", [])))),
        tuple(str(word).replace("{name}", name).replace("{size}", size) for word in words),
        settings.get("input", os.devnull),
        re.compile(settings["ignore"].encode()) if "ignore" in settings else None,
    )


def read_plan(path: Path, factor: float) -> list[Program]:
    try:
        shared = tomllib.loads(path.read_text())
        programs = shared.pop("programs", None)
        if not isinstance(programs, dict) or not all(isinstance(own, dict) for own in programs.values()):
            raise BenchError("expected a table [programs.NAME] for each program")
        return [make_program(name, shared | own, factor) for name, own in programs.items()]
    except (tomllib.TOMLDecodeError, UnicodeDecodeError, re.error, BenchError) as error:
        raise BenchError(f"{path}: {error}") from error


def find_programs(folder: Path, plan: Path | None, factor: float, only: list[str]) -> list[Program]:
    if plan:
        programs = read_plan(plan, factor)
    else:
        programs = [make_program(script.stem, {}, factor) for script in sorted(folder.glob("*.lua"))]
    if not programs:
        raise BenchError(f"no Lua programs in {plan or folder}")
    names = [program.name for program in programs]
    for name in only:
        if name not in names:
            raise BenchError(f"no program '{name}'; there are {', '.join(names)}")
    return [program for program in programs if not only or program.name in only]
