"""Builds and runs programs, and records what that cost."""

import os
import resource
import signal
import subprocess
import time
from dataclasses import dataclass, field
from enum import StrEnum
from itertools import zip_longest
from pathlib import Path

from plan import BenchError, Program, Target

LUAPP, LUAJIT = "luapp", "luajit"
# The command of the interpreter that gives the right output, for each `--std`.
REFERENCES = {version: f"lua{version}" for version in ("5.1", "5.2", "5.3", "5.4")} | {"luajit": "luajit -joff"}
CXX_HELLO = '#include <iostream>\nint main() { std::cout << "hello\\n"; }\n'


class Clock(StrEnum):
    CPU = "cpu"
    USER = "user"
    WALL = "wall"


@dataclass(frozen=True)
class Sample:
    wall: float
    user: float
    system: float
    peak_kilobytes: int
    output: bytes

    def seconds(self, clock: Clock) -> float:
        return {Clock.CPU: self.user + self.system, Clock.USER: self.user, Clock.WALL: self.wall}[clock]


@dataclass(frozen=True)
class Build:
    executable: Path
    seconds: float


@dataclass
class Result:
    name: str
    build_seconds: float
    samples: dict[str, list[Sample]] = field(default_factory=dict)
    # Why LuaJIT has no samples: it cannot run every Lua 5.4 program.
    luajit_fault: str | None = None


def first_difference(got: bytes, wanted: bytes) -> str | None:
    for number, (ours, theirs) in enumerate(zip_longest(got.split(b"\n"), wanted.split(b"\n")), 1):
        if ours != theirs:
            return f"output line {number} is {ours!r}, but the reference prints {theirs!r}"
    return None


@dataclass
class Bench:
    luapp: Path
    folder: Path
    scratch: Path
    timeout: float
    version: str
    builds: dict[Target, Build] = field(default_factory=dict)

    @property
    def reference(self) -> str:
        return REFERENCES[self.version]

    def execute(self, command: list[str], environment: dict[str, str] | None = None, input: str = os.devnull) -> Sample:
        # A child's peak memory starts at its parent's, so the parent must be smaller than Python.
        peak_file = self.scratch / "peak"
        before, start = resource.getrusage(resource.RUSAGE_CHILDREN), time.perf_counter()
        with (self.folder / input).open("rb") as source, subprocess.Popen(
            ["time", "--format=%M", f"--output={peak_file}", *command],
            cwd=self.folder,
            env=environment,
            stdin=source,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            start_new_session=True,
        ) as process:
            output, errors = self.finish(process)
        wall, after = time.perf_counter() - start, resource.getrusage(resource.RUSAGE_CHILDREN)
        if process.returncode != 0:
            raise BenchError(f"exit status {process.returncode}: {errors.decode(errors='replace').strip()[:600]}")
        user, system = after.ru_utime - before.ru_utime, after.ru_stime - before.ru_stime
        return Sample(wall, user, system, int(peak_file.read_text()), output)

    def finish(self, process: subprocess.Popen[bytes]) -> tuple[bytes, bytes]:
        try:
            return process.communicate(timeout=self.timeout)
        except subprocess.TimeoutExpired as error:
            raise BenchError(f"still running after {self.timeout:g} s") from error
        finally:
            if process.returncode is None:
                os.killpg(process.pid, signal.SIGKILL)

    def cxx_hello_seconds(self) -> float:
        """The yardstick for build times."""
        source = self.scratch / "hello.cpp"
        source.write_text(CXX_HELLO)
        command = ["c++", "-O2", str(source), "-o", str(self.scratch / "hello")]
        return min(self.execute(command, os.environ | {"CCACHE_DISABLE": "1"}).wall for _ in range(3))

    def build(self, target: Target) -> Build:
        if target not in self.builds:
            executable = self.scratch / f"program{len(self.builds)}"
            cold = os.environ | {"XDG_CACHE_HOME": f"{executable}.cache", "CCACHE_DISABLE": "1"}
            command = [str(self.luapp), "build", target.script, "-o", str(executable)]
            command += ["--std", self.version, *target.flags]
            try:
                self.builds[target] = Build(executable, self.execute(command, cold).wall)
            except BenchError as error:
                raise BenchError(f"luapp build: {error}") from error
        return self.builds[target]

    def sample(self, implementation: str, program: Program, expected: bytes | None) -> Sample:
        target = program.target
        start = [*implementation.split(), target.script]
        if implementation == LUAPP:
            start = [str(self.build(target).executable)]
        try:
            sample = self.execute([*start, *program.arguments], input=program.input)
        except BenchError as error:
            raise BenchError(f"{implementation}: {error}") from error
        if expected is not None and (difference := first_difference(program.comparable(sample.output), expected)):
            raise BenchError(f"{implementation}: {difference}")
        return sample

    def measure(self, program: Program, repeats: int) -> Result:
        """The implementations take turns, so that a busy spell of the machine slows them alike."""
        reference = self.reference
        result = Result(program.name, self.build(program.target).seconds, {reference: [], LUAPP: [], LUAJIT: []})
        expected = None
        for _ in range(repeats):
            result.samples[reference].append(self.sample(reference, program, expected))
            expected = program.comparable(result.samples[reference][0].output)
            result.samples[LUAPP].append(self.sample(LUAPP, program, expected))
            if LUAJIT in result.samples:
                try:
                    result.samples[LUAJIT].append(self.sample(LUAJIT, program, expected))
                except BenchError as error:
                    result.luajit_fault = str(error).splitlines()[0]
                    del result.samples[LUAJIT]
        return result
