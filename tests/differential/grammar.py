"""Reads the rules from which programs are generated.

A line `[symbol]` opens or adds to a symbol's rules. A rule is a weight and Lua text; further lines of it start with
the text's own column. Lines that start with `#` are comments. If there is a `[symbol.atom]`, it takes over
at random and when nesting gets deep. `$` becomes the program's own suffix. Holes stand in backquotes:

    `symbol`          one of the symbol's rules
    `symbol 1..3`     that many of them, each on its own lines
    `leaf symbol`     the same, but calling no function of the program, so it is safe in any function
    `pure symbol`     the same, and reading no fields, so it is safe in __index and __newindex
    `2..9`            an integer
    `var kind`        a visible variable of that kind; without one, another rule is tried
    `has kind`        the same condition, but no text; the subject and the route of the family count as kinds
    `let kind`        a new variable, visible after this line and the lines nested in it
    `provide kind`    the same declaration, but no text
    `each kind`       a new variable, visible in the lines nested in this one
    `param kind`      the same, and visible in the rest of this line
    `name stem`       a new name that no other rule sees
    `A=hole`, `A`     remembers a hole's text under a capital letter, and repeats it
    `only 5.1 5.2`    no text; other versions of Lua lack this line, or the whole rule if it is the first
    `except 5.1`      the opposite

The files of `rules/classic` are for the versions before 5.3.
"""

import re
from dataclasses import dataclass
from pathlib import Path

from versions import Version

RULE_START = re.compile(r"(\d+) +")
RESTRICTION = re.compile(r"`(only|except) ([^`]+)`")


@dataclass(eq=False)
class Rule:
    weight: int
    lines: list[str]


Grammar = dict[str, list[Rule]]


def exists_in(version: Version, line: str) -> bool:
    restrictions = RESTRICTION.findall(line)
    return all((version in map(Version, names.split())) == (verb == "only") for verb, names in restrictions)


def adapted(version: Version, rule: Rule) -> Rule:
    lines = (line for line in rule.lines if exists_in(version, line))
    return Rule(rule.weight, [version.respell(RESTRICTION.sub("", line)) for line in lines])


def read_grammar(folder: Path, version: Version) -> Grammar:
    paths = sorted(folder.glob("*.rules"))
    if version.is_classic:
        paths += sorted(folder.glob("classic/*.rules"))
    return {
        symbol: [adapted(version, rule) for rule in rules if exists_in(version, rule.lines[0])]
        for symbol, rules in read_files(paths).items()
    }


def read_files(paths: list[Path]) -> Grammar:
    grammar: Grammar = {}
    for path in paths:
        rules: list[Rule] = []
        column = 0
        for number, line in enumerate(path.read_text().splitlines(), 1):
            if not line or line.startswith("#"):
                continue
            if line.startswith("["):
                rules = grammar.setdefault(line.strip("[]"), [])
            elif start := RULE_START.match(line):
                column = start.end()
                rules.append(Rule(int(start[1]), [line[column:]]))
            elif rules and line[:column].isspace():
                rules[-1].lines.append(line[column:])
            else:
                raise ValueError(f"{path}:{number}: neither a symbol, a rule nor a rule's next line")
    return grammar
