"""Expands the rules into a Lua program. The seed decides everything."""

import re
from collections import Counter
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path
from random import Random

from families import family_of
from grammar import Grammar, Rule, read_grammar
from versions import Version

LINE_COUNTS = range(40, 141)
DEEPEST_EXPRESSION, DEEPEST_BLOCK = 3, 3
ATOM_CHANCE = 0.4
# Each program favours some rules and all but drops others, which finds more than an even mix does.
EMPHASES = (0.02, 0.02, 1.0, 1.0, 1.0, 4.0)

# A function calls only those declared before it, unless it is a leaf. So every program terminates.
CALLERS = frozenset({"obj", "fixture", "slot", "class", "fn", "many", "recursive"})
HIDDEN_BY = {"leaf": CALLERS, "pure": CALLERS | {"record"}}

HOLE = re.compile(r"`([^`]+)`")
RANGE = re.compile(r"(\d+)\.\.(\d+)")


@dataclass(frozen=True)
class Program:
    """Its fields end in its name, or programs that share a build would spoil the optimiser's guesses for each other."""

    name: str
    source: str

    def variant(self, name: str, source: str) -> "Program":
        return Program(name, re.sub(rf"_{re.escape(self.name)}\b", f"_{name}", source))


@dataclass(frozen=True)
class Variable:
    kind: str
    name: str


@dataclass(frozen=True)
class Context:
    variables: tuple[Variable, ...] = ()
    block_depth: int = 0
    expression_depth: int = 0


@dataclass(frozen=True)
class Fragment:
    text: str
    declared: tuple[Variable, ...] = ()


class Unavailable(Exception):
    """A rule needs a variable that is not in scope."""


def indentation(line: str) -> int:
    return len(line) - len(line.lstrip())


class Generator:
    def __init__(self, grammar: Grammar, seed: int) -> None:
        self.grammar = grammar
        self.random = Random(seed)
        self.weights = {
            rule: rule.weight * self.random.choice(EMPHASES) for rules in grammar.values() for rule in rules
        }
        self.name_counts: Counter[str] = Counter()

    def new_name(self, stem: str) -> str:
        self.name_counts[stem] += 1
        return f"{stem}{self.name_counts[stem]}"

    def draw(self, bounds: str) -> int:
        low, high = bounds.split("..")
        return self.random.randint(int(low), int(high))

    def visible(self, kind: str, context: Context) -> str:
        names = [variable.name for variable in context.variables if variable.kind == kind]
        if not names:
            raise Unavailable(kind)
        # Favouring the latest makes chains of values that depend on each other.
        return self.random.choices(names, range(1, len(names) + 1))[0]

    def expand(self, symbol: str, context: Context) -> Fragment:
        atom = f"{symbol}.atom"
        if atom not in self.grammar:
            return self.choose(symbol, context)
        is_block = symbol == "statement"
        depth, limit = (
            (context.block_depth, DEEPEST_BLOCK) if is_block else (context.expression_depth, DEEPEST_EXPRESSION)
        )
        if depth >= limit or (depth > 0 and self.random.random() < ATOM_CHANCE):
            return self.choose(atom, context)
        deeper = replace(context, block_depth=depth + 1) if is_block else replace(context, expression_depth=depth + 1)
        return self.choose(symbol, deeper)

    def choose(self, symbol: str, context: Context) -> Fragment:
        rules = list(self.grammar[symbol])
        while rules:
            rule = self.random.choices(rules, [self.weights[rule] for rule in rules])[0]
            try:
                return Expansion(self, context).of(rule)
            except Unavailable:
                rules.remove(rule)
        raise Unavailable(symbol)


@dataclass(frozen=True)
class Declaration:
    variable: Variable
    # A line that is indented less ends the variable's scope.
    level: int


class Expansion:
    """Fills the holes of one rule. Indentation tells where scopes end."""

    def __init__(self, generator: Generator, context: Context) -> None:
        self.generator = generator
        self.outer = context
        self.remembered: dict[str, str] = {}
        self.in_scope: list[Declaration] = []
        self.pending: list[Declaration] = []
        self.level = 0

    def of(self, rule: Rule) -> Fragment:
        lines = []
        for line in rule.lines:
            self.start_line(indentation(line))
            text = HOLE.sub(lambda hole: self.fill(hole[1]), line.strip())
            lines += [" " * self.level + part for part in text.splitlines() if part]
        self.start_line(0)
        return Fragment("\n".join(lines), tuple(declaration.variable for declaration in self.in_scope))

    def start_line(self, level: int) -> None:
        self.level = level
        # The body of `local function f` must not see f. Odd levels belong to loop variables, which are seen at once.
        ready = [item for item in self.pending if item.level % 2 == 1 or level <= item.level]
        self.pending = [item for item in self.pending if item not in ready]
        self.in_scope = [item for item in self.in_scope + ready if item.level <= level]

    def context(self, hidden: frozenset[str] = frozenset()) -> Context:
        variables = (*self.outer.variables, *(declaration.variable for declaration in self.in_scope))
        return replace(self.outer, variables=tuple(variable for variable in variables if variable.kind not in hidden))

    def declare(self, kind: str, declarations: list[Declaration], level: int) -> str:
        variable = Variable(kind, self.generator.new_name(kind))
        declarations.append(Declaration(variable, level))
        return variable.name

    def nested(self, symbol: str, hidden: frozenset[str] = frozenset()) -> str:
        fragment = self.generator.expand(symbol, self.context(hidden))
        self.in_scope += [Declaration(variable, self.level) for variable in fragment.declared]
        return fragment.text

    def fill(self, hole: str) -> str:
        if hole[0].isupper():
            if len(hole) > 1:
                self.remembered[hole[0]] = self.fill(hole[2:])
            return self.remembered[hole[0]]
        match hole.split():
            case [bounds] if RANGE.fullmatch(bounds):
                return str(self.generator.draw(bounds))
            case ["var" | "has" as verb, kind]:
                name = self.generator.visible(kind, self.context())
                return name if verb == "var" else ""
            case ["let" | "provide" as verb, kind]:
                name = self.declare(kind, self.pending, self.level)
                return name if verb == "let" else ""
            case ["each" | "param" as verb, kind]:
                return self.declare(kind, self.pending if verb == "each" else self.in_scope, self.level + 1)
            case ["name", stem]:
                return self.generator.new_name(stem)
            case [restriction, symbol] if restriction in HIDDEN_BY:
                return self.nested(symbol, HIDDEN_BY[restriction])
            case [symbol, bounds]:
                return "\n".join(self.nested(symbol) for _ in range(self.generator.draw(bounds)))
        return self.nested(hole)


@cache
def rules(version: Version) -> Grammar:
    return read_grammar(Path(__file__).parent / "rules", version)


def generate(seed: int, version: Version = Version.LUA54) -> Program:
    generator = Generator(rules(version), seed)
    family = family_of(seed, version)
    context = Context((Variable(family.subject, ""), Variable(family.route, "")))
    while True:
        generator.name_counts.clear()
        text = generator.choose("program", context).text + "\n"
        if text.count("\n") in LINE_COUNTS:
            return Program(f"p{seed}", text.replace("$", f"_p{seed}"))
