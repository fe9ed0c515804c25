"""Makes a faulty program smaller while it keeps its symptom.

Builds are what costs, so a round tries many edits in one build, and then all that worked, piled up, in a second.
"""

import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from itertools import count, islice

from edits import Edit, apply, expression_edits, statement_edits
from generator import Program
from harness import Case, Fault, Harness, HarnessError, Symptom

EDITS_PER_ROUND = 32
RUNTIME_ERROR = re.compile(rb"(?:attempt to|bad argument|'for') [^(\"]*")


@dataclass(frozen=True)
class Trial:
    edits: list[Edit]
    case: Case


def runtime_errors(case: Case) -> set[bytes]:
    return set(RUNTIME_ERROR.findall(case.expected))


def compatible(edits: list[Edit]) -> list[Edit]:
    chosen: list[Edit] = []
    for edit in edits:
        if not any(map(edit.overlaps, chosen)):
            chosen.append(edit)
    return chosen


class Shrinker:
    def __init__(self, harness: Harness, fault: Fault, rounds: int) -> None:
        self.harness = harness
        self.fault = fault
        self.rounds_left = rounds
        self.program = fault.program
        self.original_errors = runtime_errors(harness.prepare(fault.program))
        self.numbers = count()
        # By their text, because offsets change.
        self.useless: set[tuple[str, str, str]] = set()

    def identity(self, edit: Edit) -> tuple[str, str, str]:
        source = self.program.source
        before = source[source.rfind("\n", 0, edit.start) + 1 : edit.start]
        return before.lstrip(), source[edit.start : edit.end], edit.replacement

    def trial(self, edits: list[Edit]) -> Trial | None:
        """Edits that break the program, say by deleting a declaration, are not worth a place in a build."""
        variant = self.program.variant(f"{self.program.name}v{next(self.numbers)}", apply(self.program.source, edits))
        try:
            case = self.harness.prepare(variant)
        except HarnessError:
            return None
        return Trial(edits, case) if runtime_errors(case) <= self.original_errors else None

    def single_trials(self, edits: Iterable[Edit]) -> Iterator[Trial]:
        for edit in sorted(edits, key=Edit.saving, reverse=True):
            if self.identity(edit) in self.useless:
                continue
            if trial := self.trial([edit]):
                yield trial
            else:
                self.useless.add(self.identity(edit))

    def still_faulty(self, trials: list[Trial]) -> list[Trial]:
        faults = self.harness.faults([trial.case for trial in trials], self.fault.mode)
        alike = (fault.program for fault in faults if fault.symptom is self.fault.symptom)
        # Each further program that does not build would cost more builds to find.
        programs = set(islice(alike, 1 if self.fault.symptom is Symptom.BUILD else None))
        return [trial for trial in trials if trial.case.program in programs]

    def working_edits(self, trials: list[Trial]) -> list[Edit]:
        working = self.still_faulty(trials)
        if working and self.fault.symptom is Symptom.BUILD:
            trials = trials[: trials.index(working[0])]
        self.useless |= {self.identity(trial.edits[0]) for trial in trials if trial not in working}
        return [trial.edits[0] for trial in working]

    def round(self, find_edits: Callable[[str], Iterator[Edit]]) -> bool:
        """Returns whether there was anything to try."""
        trials = list(islice(self.single_trials(find_edits(self.program.source)), EDITS_PER_ROUND))
        if pile := compatible(self.working_edits(trials)):
            piles = filter(None, (self.trial(pile[:size]) for size in range(len(pile), 1, -1)))
            working = self.still_faulty(list(piles))
            best = working[0].edits if working else pile[:1]
            self.program = Program(self.program.name, apply(self.program.source, best))
        return bool(trials)

    def run(self) -> None:
        """Simpler expressions free more statements, so it goes round until nothing changes."""
        size = len(self.program.source) + 1
        while len(self.program.source) < size:
            size = len(self.program.source)
            for find_edits in (statement_edits, expression_edits):
                while self.rounds_left > 0 and self.round(find_edits):
                    self.rounds_left -= 1
            self.useless = {(before, text, replacement) for before, text, replacement in self.useless if replacement}


def shrink(harness: Harness, fault: Fault, rounds: int) -> Fault | None:
    """Returns nothing if the result agrees with the reference when it is built alone."""
    shrinker = Shrinker(harness, fault, rounds)
    shrinker.run()
    return next(harness.faults([harness.prepare(shrinker.program)], fault.mode), None)
