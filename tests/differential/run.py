#!/usr/bin/env python3
"""Generates Lua programs and checks that luapp runs them as the reference interpreter does."""

import argparse
import re
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from fnmatch import fnmatch
from itertools import islice
from pathlib import Path

from families import CLASSIC_FAMILIES, Family, family_of
from generator import Program, generate
from harness import HERE, Fault, Harness, HarnessError, Mode
from shrink import shrink
from versions import Version


def positive(text: str) -> int:
    if int(text) <= 0:
        raise ValueError(text)
    return int(text)


def modes(text: str) -> list[Mode]:
    wanted = set(map(Mode, text.split(",")))
    return [mode for mode in Mode if mode in wanted]


def families(text: str) -> set[Family]:
    chosen = [{family for family in CLASSIC_FAMILIES if fnmatch(str(family), pattern)} for pattern in text.split(",")]
    if not all(chosen):
        raise ValueError(text)
    return set().union(*chosen)


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.ArgumentDefaultsHelpFormatter)
    add = parser.add_argument
    add("files", nargs="*", type=Path, help="programs to check in place of generated ones")
    add("--luapp", default=str(HERE.parents[1] / "build/bin/luapp"), help="the compiler")
    add("--std", type=Version, choices=list(Version), default=Version.LUA54, help="the version of Lua")
    add("--reference", help="the interpreter that decides, if not the usual one of that version")
    add("--seed", type=positive, default=1, help="of the first program; the others count up from it")
    add("--count", type=positive, default=100, help="seeds to go through")
    add("--families", metavar="PATTERNS", type=families, default="*", help="such as lifetimes/*,*/loaded")
    add("--batch", type=positive, default=20, help="programs of one family in one build")
    add("--modes", type=modes, default=",".join(Mode), help="how luapp runs them")
    add("--max-faults", metavar="N", type=positive, default=5, help="stop after this many")
    add("--shrink", metavar="ROUNDS", type=int, default=12, help="for each fault, of at most two builds each")
    add("--faults", metavar="FOLDER", type=Path, default="differential-faults", help="where faulty programs go")
    add("--memory", metavar="MB", type=int, default=2048, help="limit for a run; 0 for none, as sanitizers need")
    add("--print", action="store_true", help="only print the program of --seed")
    return parser.parse_args()


def locate(command: str) -> str:
    if path := shutil.which(command):
        return str(Path(path).absolute())
    raise HarnessError(f"cannot find {command}")


def read_program(path: Path) -> Program:
    """A generated program keeps its name. Others get one that cannot hide a module."""
    name = path.stem if re.fullmatch(r"p\d+", path.stem) else "file_" + re.sub(r"\W", "_", path.stem)
    return Program(name, path.read_text())


def groups(options: argparse.Namespace) -> Iterator[tuple[str, Iterator[Program]]]:
    """The programs that may share builds, and what to call them."""
    if options.files:
        yield "files", map(read_program, options.files)
        return
    seeds = range(options.seed, options.seed + options.count)
    for family in sorted(options.families, key=CLASSIC_FAMILIES.index):
        yield str(family), (generate(seed, options.std) for seed in seeds if family_of(seed, options.std) == family)


def batches(options: argparse.Namespace) -> Iterator[tuple[str, list[Program]]]:
    for title, programs in groups(options):
        while batch := list(islice(programs, options.batch)):
            yield f"{title}, {batch[0].name} to {batch[-1].name}", batch


def find_faults(harness: Harness, options: argparse.Namespace) -> Iterator[Fault]:
    """A program is reported once, in the cheapest mode that shows its fault."""
    for title, programs in batches(options):
        cases = [harness.prepare(program) for program in programs]
        for mode in options.modes:
            for fault in harness.faults(cases, mode):
                cases = [case for case in cases if case.program != fault.program]
                yield fault
        print(f"{title}: {len(cases)} of {len(programs)} agree", flush=True)


def save(program: Program, folder: Path) -> Path:
    folder.mkdir(parents=True, exist_ok=True)
    shutil.copy(HERE / "observe.lua", folder)
    path = folder / f"{program.name}.lua"
    path.write_text(program.source)
    return path


def shrink_and_save(harness: Harness, fault: Fault, options: argparse.Namespace) -> None:
    builds_before = harness.build_count
    if small := shrink(harness, fault, options.shrink):
        lines, builds = small.program.source.count("\n"), harness.build_count - builds_before
        path = save(small.program, options.faults / "shrunk")
        print(f"{path}: shrunk to {lines} lines in {builds} builds\n{small}", flush=True)
    else:
        print(f"{fault.program.name}: the fault depends on what shares its build; rerun it with --batch 1", flush=True)


def main(options: argparse.Namespace) -> int:
    if options.print:
        print(generate(options.seed, options.std).source, end="")
        return 0
    with tempfile.TemporaryDirectory(prefix="luapp-differential-") as folder:
        reference = locate(options.reference or options.std.reference)
        harness = Harness(locate(options.luapp), reference, Path(folder), options.memory, options.std)
        faults = []
        for fault in islice(find_faults(harness, options), options.max_faults):
            print(f"{fault}\n    saved as {save(fault.program, options.faults)}", flush=True)
            faults.append(fault)
        if options.shrink > 0:
            for fault in faults:
                shrink_and_save(harness, fault, options)
    return 1 if faults else 0


if __name__ == "__main__":
    try:
        sys.exit(main(parse_arguments()))
    except (HarnessError, OSError, UnicodeDecodeError, subprocess.TimeoutExpired) as failure:
        sys.exit(f"differential: {failure}")
    except KeyboardInterrupt:
        sys.exit(130)
