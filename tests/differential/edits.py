"""The ways to make a program's text smaller. Indentation shows its blocks, and parentheses its expressions."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import accumulate

from generator import indentation

CONTINUES_BLOCK = re.compile(r"\s*(end|else|elseif|until)\b")
ONE_LINE_IF = re.compile(r"if .*? then (.*) end$", re.MULTILINE)
VARIABLE = re.compile(r"\b[a-z]+\d+\b")


@dataclass(frozen=True)
class Edit:
    start: int
    end: int
    replacement: str = ""

    def saving(self) -> int:
        return self.end - self.start - len(self.replacement)

    def overlaps(self, other: "Edit") -> bool:
        return self.start < other.end and other.start < self.end


def apply(source: str, edits: Iterable[Edit]) -> str:
    for edit in sorted(edits, key=lambda edit: edit.start, reverse=True):
        source = source[: edit.start] + edit.replacement + source[edit.end :]
    return source


def statement_edits(source: str) -> Iterator[Edit]:
    """Deletes a statement, or puts one of its blocks in its place."""
    lines = source.splitlines(keepends=True)
    offsets = [0, *accumulate(map(len, lines))]
    for first, line in enumerate(lines):
        if CONTINUES_BLOCK.match(line):
            continue
        level, last = indentation(line), first + 1
        blocks = [""]
        while last < len(lines) and indentation(lines[last]) >= level:
            if indentation(lines[last]) > level:
                blocks[-1] += lines[last].removeprefix("  ")
            elif CONTINUES_BLOCK.match(lines[last]):
                blocks.append("")
            else:
                break
            last += 1
        for replacement in dict.fromkeys(["", *blocks]):
            yield Edit(offsets[first], offsets[last], replacement)
    for match in ONE_LINE_IF.finditer(source):
        yield Edit(match.start(), match.end(), match[1])


def parenthesised(source: str) -> Iterator[tuple[int, int]]:
    openings = []
    for offset, character in enumerate(source):
        if character == "(":
            openings.append(offset)
        elif character == ")" and openings:
            yield openings.pop(), offset + 1


def expression_edits(source: str) -> Iterator[Edit]:
    """Replaces what stands in parentheses by a constant, a variable in it, or the largest group in it."""
    groups = list(parenthesised(source))
    for start, end in groups:
        inner = [source[left:right] for left, right in groups if start < left and right < end]
        variables = [f"({name})" for name in VARIABLE.findall(source[start:end])]
        for replacement in dict.fromkeys(["(1)", *variables[:1], max(inner, key=len, default="(1)")]):
            if len(replacement) < end - start:
                yield Edit(start, end, replacement)
