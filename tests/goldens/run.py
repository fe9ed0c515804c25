#!/usr/bin/env python3
"""Compares the specialised code of each NAME.lua in this folder with NAME.ssa."""
import argparse
import difflib
import re
import subprocess
import sys
from pathlib import Path


def graphs_of(luapp: Path, case: Path) -> str:
    command = [str(luapp), "emit", "--dump", "ssa", case.name]
    text = subprocess.run(command, cwd=case.parent, capture_output=True, text=True, check=True).stdout
    text = re.sub(r" +; line \d+$", "", text, flags=re.MULTILINE)
    # Numbered by first use, so that a change in one place shows only there.
    numbers: dict[str, dict[str, int]] = {"v": {}, "b": {}, "site": {}}

    def renumber(name: re.Match[str]) -> str:
        known = numbers[name[1]]
        return f"{name[1]}{known.setdefault(name[2], len(known))}"

    graphs = []
    for graph in re.split(r"^(?=function |loop )", text, flags=re.MULTILINE):
        for known in numbers.values():
            known.clear()
        graphs.append(re.sub(r"\b(v|b|site)(\d+)\b", renumber, graph))
    return "".join(graphs)


def main() -> str | None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--luapp", type=Path, default=Path("build/bin/luapp"))
    parser.add_argument("--update", action="store_true", help="write the files anew")
    arguments = parser.parse_args()

    differences: list[str] = []
    for case in sorted(Path(__file__).absolute().parent.glob("*.lua")):
        actual, golden = graphs_of(arguments.luapp.absolute(), case), case.with_suffix(".ssa")
        if arguments.update:
            golden.write_text(actual)
        differences += difflib.unified_diff(
            golden.read_text().splitlines(keepends=True), actual.splitlines(keepends=True), golden.name, "now"
        )
    return "".join(differences) + "If that is meant, run tests/goldens/run.py --update." if differences else None


if __name__ == "__main__":
    sys.exit(main())
