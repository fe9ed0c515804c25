"""Turns measurements into ratios, a table and a chart."""

import math
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from html import escape
from statistics import geometric_mean

from measure import LUAJIT, LUAPP, Clock, Result, Sample

MEAN = "geometric mean"
# The kernel's accounting may give a very short run no time at all.
SHORTEST_TIME = 1e-4


def mean_of(values: Iterable[float | None]) -> float | None:
    present = [value for value in values if value is not None]
    return geometric_mean(present) if present else None


@dataclass(frozen=True)
class Column:
    title: str
    value: Callable[[Result], float | None]
    style: str

    def cell(self, value: float | None) -> str:
        return "-" if value is None else self.style.format(value)


@dataclass(frozen=True)
class Report:
    results: list[Result]
    reference: str
    clock: Clock
    cxx_hello_seconds: float

    def best(self, result: Result, implementation: str) -> Sample:
        return min(result.samples[implementation], key=lambda sample: sample.seconds(self.clock))

    def seconds(self, result: Result, implementation: str) -> float | None:
        if implementation not in result.samples:
            return None
        return max(SHORTEST_TIME, self.best(result, implementation).seconds(self.clock))

    def speed(self, result: Result, implementation: str, baseline: str) -> float | None:
        own, other = self.seconds(result, implementation), self.seconds(result, baseline)
        return other / own if own and other else None

    def megabytes(self, result: Result, implementation: str) -> float:
        return max(sample.peak_kilobytes for sample in result.samples[implementation]) / 1024

    def memory(self, result: Result, baseline: str) -> float | None:
        return self.megabytes(result, LUAPP) / self.megabytes(result, baseline) if baseline in result.samples else None

    def columns(self) -> list[Column]:
        return [
            Column("luapp s", lambda result: self.seconds(result, LUAPP), "{:.3f}"),
            Column(f"{self.reference} s", lambda result: self.seconds(result, self.reference), "{:.3f}"),
            Column("luajit s", lambda result: self.seconds(result, LUAJIT), "{:.3f}"),
            Column(f"speed/{self.reference}", lambda result: self.speed(result, LUAPP, self.reference), "{:.2f}x"),
            Column("speed/luajit", lambda result: self.speed(result, LUAPP, LUAJIT), "{:.2f}x"),
            Column("luapp MB", lambda result: self.megabytes(result, LUAPP), "{:.1f}"),
            Column(f"MB/{self.reference}", lambda result: self.memory(result, self.reference), "{:.2f}x"),
            Column("MB/luajit", lambda result: self.memory(result, LUAJIT), "{:.2f}x"),
            Column("build s", lambda result: result.build_seconds, "{:.1f}"),
            Column("build/hello", lambda result: result.build_seconds / self.cxx_hello_seconds, "{:.1f}x"),
        ]

    def rows(self) -> list[list[str]]:
        columns = self.columns()
        return [
            ["program", *(column.title for column in columns)],
            *([result.name, *(column.cell(column.value(result)) for column in columns)] for result in self.results),
            [MEAN, *(column.cell(mean_of(map(column.value, self.results))) for column in columns)],
        ]

    def notes(self) -> Iterator[str]:
        runs = len(self.results[0].samples[self.reference])
        yield f"Times are {self.clock} time, the best of {runs}. Ratios are luapp's figure over the other's."
        yield f"Builds are cold; hello is `c++ -O2` on an iostream hello world, {self.cxx_hello_seconds:.2f} s."
        for result in self.results:
            if result.luajit_fault:
                yield f"{result.name} is left out of LuaJIT's means: {result.luajit_fault}"
            for implementation in result.samples:
                best = self.best(result, implementation)
                # System calls cost far more on some virtual machines, which can decide a ratio.
                if best.system > max(0.1, best.user / 2):
                    split = f"{best.system:.2f} s in the kernel and {best.user:.2f} s outside it"
                    yield f"On {result.name}, {implementation} spends {split}."

    def text(self) -> str:
        return "\n".join([*("  ".join(row) for row in aligned(self.rows())), "", *self.notes()]) + "\n"

    def markdown(self) -> str:
        header, *body = aligned(self.rows())
        rule = ["-" * len(header[0]), *("-" * (len(title) - 1) + ":" for title in header[1:])]
        table = [f"| {' | '.join(row)} |" for row in [header, rule, *body]]
        return "\n".join([*table, "", *self.notes()]) + "\n"

    def chart(self) -> str:
        speeds = {
            result.name: [self.speed(result, implementation, self.reference) for implementation in BAR_COLOURS]
            for result in self.results
        }
        return bar_chart(self.reference, speeds | {MEAN: [mean_of(series) for series in zip(*speeds.values())]})


def aligned(rows: list[list[str]]) -> list[list[str]]:
    widths = [max(map(len, column)) for column in zip(*rows)]
    return [[row[0].ljust(widths[0]), *map(str.rjust, row[1:], widths[1:])] for row in rows]


BAR_COLOURS = {LUAPP: "#1f6fb2", LUAJIT: "#e0a030"}
CHART_WIDTH, PLOT_LEFT, PLOT_WIDTH, PLOT_TOP, ROW_HEIGHT, BAR_HEIGHT = 760, 130, 580, 56, 30, 11


def label(x: float, y: float, text: str, attributes: str = "") -> str:
    return f'<text x="{x:.1f}" y="{y:.1f}" {attributes}>{escape(text)}</text>'


def bar(left: float, top: float, width: float, colour: str) -> str:
    return f'<rect x="{left:.1f}" y="{top:.1f}" width="{width:.1f}" height="{BAR_HEIGHT}" fill="{colour}"/>'


def bar_chart(reference: str, speeds: dict[str, list[float | None]]) -> str:
    """Bars start at 1x on a logarithmic axis, so that a loss points left."""
    exponents = [math.log2(speed) for row in speeds.values() for speed in row if speed]
    low, high = min(0, math.floor(min(exponents))), max(1, math.ceil(max(exponents)))
    bottom = PLOT_TOP + ROW_HEIGHT * len(speeds)

    def position(speed: float) -> float:
        return PLOT_LEFT + PLOT_WIDTH * (math.log2(speed) - low) / (high - low)

    parts = [label(PLOT_LEFT, 22, f"Speed over {reference} (logarithmic; longer is faster)", 'font-weight="bold"')]
    for index, (name, colour) in enumerate(BAR_COLOURS.items()):
        parts += [bar(PLOT_LEFT + 80 * index, 32, BAR_HEIGHT, colour), label(PLOT_LEFT + 80 * index + 16, 42, name)]
    for tick in (2.0**exponent for exponent in range(low, high + 1)):
        parts.append(f'<path d="M{position(tick):.1f} {PLOT_TOP - 4}V{bottom}" stroke="#ddd"/>')
        parts.append(label(position(tick), bottom + 16, f"{tick:g}x", 'text-anchor="middle"'))
    for row, (name, pair) in enumerate(speeds.items()):
        top = PLOT_TOP + ROW_HEIGHT * row
        parts.append(label(PLOT_LEFT - 8, top + 16, name, 'text-anchor="end"'))
        for index, (speed, colour) in enumerate(zip(pair, BAR_COLOURS.values())):
            if speed:
                left, right = sorted([position(1), position(speed)])
                y = top + index * (BAR_HEIGHT + 1)
                parts += [bar(left, y, right - left, colour), label(right + 4, y + 9, f"{speed:.1f}", 'font-size="10"')]
    size = f'width="{CHART_WIDTH}" height="{bottom + 28}"'
    opening = f'<svg xmlns="http://www.w3.org/2000/svg" {size} font-family="sans-serif" font-size="12">'
    return "\n".join([opening, f'<rect {size} fill="white"/>', *parts, "</svg>\n"])
