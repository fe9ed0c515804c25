"""Runs programs under the reference interpreter and under luapp, and finds where they disagree."""

import os
import re
import resource
import shutil
import subprocess
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from enum import StrEnum
from functools import cached_property
from itertools import zip_longest
from pathlib import Path
from subprocess import DEVNULL, PIPE

from generator import Program
from versions import Version

HERE = Path(__file__).resolve().parent
SUPPORT_FILES = ("observe.lua", "evaluate.lua")
LAUNCHER = "launch.lua"
PROFILE = "batch.profile"
PATH_VARIABLES = ("LUA_PATH", "LUA_PATH_5_2", "LUA_PATH_5_4")
REFERENCE_CPU_SECONDS, LUAPP_CPU_SECONDS, WALL_SECONDS = 1, 30, 900

# Until 5.4.5, these two errors carry the line of whatever last saved the program counter.
DIVISION_BY_ZERO = re.compile(rb":\d+(?=: attempt to (?:divide by zero|perform 'n))")
MISPLACES_DIVISION = re.compile(rb"Lua 5\.4\.[0-4]\b")
# Lua 5.1 calls the value of `a and b or c` by the name of `c`, wherever it came from.
NAMED_OPERAND = re.compile(rb"(?<=attempt to perform arithmetic on )\w+ '[^']*' \((a \w+ value)\)")


class Mode(StrEnum):
    """Cheapest first."""

    EVALUATED = "evaluated"
    UNOPTIMISED = "O0"
    OPTIMISED = "optimised"
    PROFILED = "profiled"
    MISPROFILED = "misprofiled"


class Symptom(StrEnum):
    BUILD = "does not build"
    EXIT = "does not finish"
    OUTPUT = "prints something else"


class HarnessError(Exception):
    """The comparison itself cannot go on."""


@dataclass(frozen=True)
class Case:
    program: Program
    expected: bytes


@dataclass(frozen=True)
class Fault:
    program: Program
    mode: Mode
    symptom: Symptom
    detail: str

    def __str__(self) -> str:
        return f"{self.program.name} ({self.mode}) {self.symptom}: {self.detail}"


def failure_of(process: subprocess.CompletedProcess[bytes]) -> str:
    status = f"signal {-process.returncode}" if process.returncode < 0 else f"exit status {process.returncode}"
    return f"{status}: {process.stderr.decode(errors='replace').strip()[:800]}"


def first_difference(got: bytes, wanted: bytes) -> str | None:
    for number, (ours, theirs) in enumerate(zip_longest(got.split(b"\n"), wanted.split(b"\n"), fillvalue=b"<end>"), 1):
        if ours != theirs:
            start = max(0, len(os.path.commonprefix([ours, theirs])) - 80)
            got_text, wanted_text = (line[start : start + 200].decode(errors="replace") for line in (ours, theirs))
            return f"line {number}\n    got:    {got_text}\n    wanted: {wanted_text}"
    return None


@dataclass
class Harness:
    luapp: str
    reference: str
    folder: Path
    # 0 for none: sanitizers reserve terabytes.
    memory_megabytes: int
    version: Version = Version.LUA54
    build_count: int = 0

    def __post_init__(self) -> None:
        for name in SUPPORT_FILES:
            shutil.copy(HERE / name, self.folder)
        (self.folder / LAUNCHER).write_text("require(arg[1])\n")

    def limit(self, process_id: int, cpu_seconds: int) -> None:
        with suppress(ProcessLookupError):
            resource.prlimit(process_id, resource.RLIMIT_CORE, (0, 0))
            resource.prlimit(process_id, resource.RLIMIT_CPU, (cpu_seconds, cpu_seconds))
            if self.memory_megabytes:
                resource.prlimit(process_id, resource.RLIMIT_AS, (self.memory_megabytes << 20,) * 2)

    def execute(self, command: list[str], cpu_seconds: int | None = None) -> subprocess.CompletedProcess[bytes]:
        # These builds are never repeated, so they stay out of the user's cache.
        environment = os.environ | {"XDG_CACHE_HOME": str(self.folder / "cache"), "LUAPP_PROFILE": PROFILE}
        environment |= dict.fromkeys(PATH_VARIABLES, "./?.lua")
        run = subprocess.Popen(command, cwd=self.folder, env=environment, stdin=DEVNULL, stdout=PIPE, stderr=PIPE)
        with run:
            if cpu_seconds:
                self.limit(run.pid, cpu_seconds)
            try:
                output, errors = run.communicate(timeout=WALL_SECONDS)
            finally:
                run.terminate()
        return subprocess.CompletedProcess(command, run.returncode, output, errors)

    @cached_property
    def misplaces_division(self) -> bool:
        return MISPLACES_DIVISION.match(self.execute([self.reference, "-v"]).stdout) is not None

    def comparable(self, output: bytes) -> bytes:
        if self.version is Version.LUA51:
            return NAMED_OPERAND.sub(rb"\1", output)
        return DIVISION_BY_ZERO.sub(b"", output) if self.misplaces_division else output

    def prepare(self, program: Program) -> Case:
        (self.folder / f"{program.name}.lua").write_text(program.source)
        command = [self.reference, *self.version.reference_options, LAUNCHER, program.name]
        run = self.execute(command, REFERENCE_CPU_SECONDS)
        if run.returncode != 0:
            raise HarnessError(f"the reference cannot run {program.name}: {failure_of(run)}")
        return Case(program, self.comparable(run.stdout))

    def build(self, script: str, output: str, flags: list[str]) -> str | None:
        """Returns what went wrong."""
        self.build_count += 1
        build = self.execute([self.luapp, "build", script, "-o", output, "--std", self.version, *flags])
        return failure_of(build) if build.returncode != 0 or b"internal fault" in build.stderr else None

    @cached_property
    def evaluator(self) -> str:
        if failure := self.build("evaluate.lua", "evaluate", []):
            raise HarnessError(f"cannot build evaluate.lua: {failure}")
        return "./evaluate"

    def compare(self, executable: str, cases: list[Case], mode: Mode) -> Iterator[Fault]:
        for case in cases:
            run = self.execute([executable, case.program.name], LUAPP_CPU_SECONDS)
            if run.returncode != 0:
                yield Fault(case.program, mode, Symptom.EXIT, failure_of(run))
            elif difference := first_difference(self.comparable(run.stdout), case.expected):
                yield Fault(case.program, mode, Symptom.OUTPUT, difference)

    def record(self, cases: list[Case], flags: list[str], is_cut_short: bool) -> str | None:
        """A short run counts as a long one, so that the optimiser believes it."""
        profile = self.folder / PROFILE
        profile.unlink(missing_ok=True)
        if failure := self.build(LAUNCHER, "recording", [*flags, "--instrument", "-O0"]):
            return failure
        for case in cases:
            self.execute(["./recording", case.program.name, *["once"] * is_cut_short], LUAPP_CPU_SECONDS)
        if is_cut_short:
            profile.write_text(re.sub(r"(?m)^(  \w+ \d+ \d+ \+\d+ \d+)", r"\g<1>00000", profile.read_text()))
        return None

    def faults(self, cases: list[Case], mode: Mode) -> Iterator[Fault]:
        """One build serves all the cases. If it fails, halving finds the culprits, as far as the caller asks."""
        if not cases:
            return
        if mode is Mode.EVALUATED:
            yield from self.compare(self.evaluator, cases, mode)
            return
        flags = [word for case in cases for word in ("--module", case.program.name)]
        failure = None
        if mode is Mode.UNOPTIMISED:
            flags.append("-O0")
        elif mode in (Mode.PROFILED, Mode.MISPROFILED):
            failure = self.record(cases, flags, is_cut_short=mode is Mode.MISPROFILED)
            flags += ["--profile", PROFILE]
        failure = failure or self.build(LAUNCHER, "batch", flags)
        if failure is None:
            yield from self.compare("./batch", cases, mode)
        elif len(cases) == 1:
            yield Fault(cases[0].program, mode, Symptom.BUILD, failure)
        else:
            yield from self.culprits(cases, mode, failure)

    def culprits(self, cases: list[Case], mode: Mode, failure: str) -> Iterator[Fault]:
        middle, explained = len(cases) // 2, False
        for half in (cases[:middle], cases[middle:]):
            for fault in self.faults(half, mode):
                explained |= fault.symptom is Symptom.BUILD
                yield fault
        if not explained:
            names = " ".join(case.program.name for case in cases)
            raise HarnessError(f"these build in halves but not together ({mode}): {names}: {failure}")
