#!/usr/bin/env python3
"""Builds each Lua program of a folder, checks its output against the reference, and times it beside that and LuaJIT."""

import argparse
import math
import shutil
import sys
import tempfile
from pathlib import Path

import plan
from measure import LUAJIT, REFERENCES, Bench, Clock, Result
from plan import BenchError, Program
from report import Report

HERE = Path(__file__).resolve().parent


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        description=__doc__, epilog=plan.__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    add = parser.add_argument
    add("folder", nargs="?", type=Path, default=HERE, help="where the programs are (default: tests/bench)")
    add("--luapp", type=Path, default=HERE.parents[1] / "build/bin/luapp", help="default: build/bin/luapp")
    add("--std", choices=list(REFERENCES), default="5.4", help="also chooses the reference (default: 5.4)")
    add("--only", metavar="NAME,...", type=lambda names: names.split(","), default=[], help="a subset of the programs")
    add("--repeats", metavar="N", type=int, default=3, help="runs of each; the fastest counts (default: 3)")
    add("--size", metavar="FACTOR", type=float, default=1.0, help="scales each program's work (default: 1)")
    add("--plan", metavar="FILE", type=Path, help="how to build and run the programs; see below")
    add("--clock", type=Clock, choices=list(Clock), default=Clock.CPU, help="default: cpu, which is user plus system")
    add("--timeout", metavar="SECONDS", type=float, default=600.0, help="for one build or run (default: 600)")
    add("--markdown", metavar="FILE", type=Path, help="also write the table as Markdown")
    add("--svg", metavar="FILE", type=Path, help="also draw the speeds")
    options = parser.parse_args()
    for name in ("repeats", "size", "timeout"):
        if not 0 < getattr(options, name) < math.inf:
            parser.error(f"--{name} must be a positive number")
    return options


def check_tools(luapp: Path, reference: str) -> None:
    if not shutil.which(luapp.absolute()):
        raise BenchError(f"no luapp at {luapp}; build it, or name it with --luapp")
    if missing := [tool for tool in (reference.split()[0], LUAJIT, "time", "c++") if not shutil.which(tool)]:
        raise BenchError(f"not installed: {', '.join(missing)}")


def measure_all(bench: Bench, programs: list[Program], repeats: int) -> list[Result]:
    results = []
    for number, program in enumerate(programs, 1):
        print(f"[{number}/{len(programs)}] {program.name}", file=sys.stderr)
        try:
            results.append(bench.measure(program, repeats))
        except BenchError as error:
            print(f"{program.name} FAILED: {error}", file=sys.stderr)
    return results


def main(options: argparse.Namespace) -> None:
    programs = plan.find_programs(options.folder, options.plan, options.size, options.only)
    check_tools(options.luapp, REFERENCES[options.std])
    with tempfile.TemporaryDirectory(prefix="luapp-bench-") as scratch:
        bench = Bench(options.luapp.absolute(), options.folder, Path(scratch), options.timeout, options.std)
        results = measure_all(bench, programs, options.repeats)
        if results:
            report = Report(results, bench.reference, options.clock, bench.cxx_hello_seconds())
            print(report.text(), end="")
    measured = {result.name for result in results}
    if failed := [program.name for program in programs if program.name not in measured]:
        raise BenchError(f"failed, so no file is written: {', '.join(failed)}")
    if options.markdown:
        options.markdown.write_text(report.markdown())
    if options.svg:
        options.svg.write_text(report.chart())


if __name__ == "__main__":
    try:
        main(parse_arguments())
    except (BenchError, OSError) as failure:
        sys.exit(f"bench: {failure}")
    except KeyboardInterrupt:
        sys.exit(130)
