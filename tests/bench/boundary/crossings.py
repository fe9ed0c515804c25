#!/usr/bin/env python3
"""Compares what crossing between a host and Lua costs under luapp, liblua5.4, LuaJIT and sol2."""
import argparse
import os
import shlex
import statistics
import subprocess
import tempfile
from pathlib import Path

HERE = Path(__file__).resolve().parent
Times = dict[str, float]


def run(*command: str | Path, **environment: str) -> str:
    return subprocess.run(
        command, cwd=HERE, env={**os.environ, **environment}, check=True, stdout=subprocess.PIPE, text=True
    ).stdout


def flags_of(package: str, *options: str, folder: str = "") -> list[str]:
    return shlex.split(run("pkg-config", *options, package, PKG_CONFIG_PATH=folder))


def measure(programs: dict[str, Path], repeats: int) -> dict[str, Times]:
    """The best time of each row, from runs in turns."""
    best: dict[str, Times] = {name: {} for name in programs}
    for _ in range(repeats):
        for name, program in programs.items():
            for row, text in map(str.split, run(program).splitlines()):
                best[name][row] = min(float(text), best[name].get(row, float("inf")))
    return best


def print_table(times: dict[str, Times]) -> None:
    print("| Nanoseconds |", " | ".join(times), "|\n|---|" + "--:|" * len(times))
    for row in times["luapp"]:
        print(f"| {row} |", " | ".join(f"{column[row]:.1f}" for column in times.values()), "|")
    means = (statistics.geometric_mean(column.values()) for column in times.values())
    print("| Geometric mean |", " | ".join(f"{mean:.1f}" for mean in means), "|\n")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--luapp", type=Path, required=True)
    parser.add_argument("--sol2", type=Path, help="the folder that holds sol/sol.hpp")
    parser.add_argument("--repeats", type=int, default=3)
    options = parser.parse_args()
    luapp = options.luapp.resolve()
    packages = str(luapp.parents[1] / "lib/pkgconfig")
    headers = flags_of("lua5.4", "--cflags")
    reference = [*headers, "-l:liblua5.4.a", "-lm"]
    with tempfile.TemporaryDirectory() as folder:
        loops = Path(folder, "boundary_loops.o")
        run(luapp, "build", "--object", "boundary_loops.lua", "-o", loops)
        runtime = [str(loops), *flags_of("luapp", "--libs", folder=packages)]

        def compare(compiler: str, source: str, variants: dict[str, list[str]]) -> None:
            programs = {name: Path(folder, name) for name in variants}
            for name, flags in variants.items():
                run(compiler, "-O2", source, *flags, "-o", programs[name])
            print_table(measure(programs, options.repeats))

        luajit = flags_of("luajit", "--cflags", "--libs")
        compare("cc", "c_api.c", {"luapp": headers + runtime, "liblua5.4": reference, "LuaJIT": luajit})
        hosts = {"luapp": flags_of("luapp", "--cflags", folder=packages) + runtime}
        if options.sol2:
            hosts["sol2"] = ["-std=c++20", "-DNDEBUG", "-DWITH_SOL2", f"-I{options.sol2.resolve()}", *reference]
        compare("c++", "host_api.cpp", hosts)


if __name__ == "__main__":
    main()
