"""Tests the differential tester itself, on a stand-in for luapp with faults planted in it."""

import os
import re
import shutil
import tempfile
import unittest
from pathlib import Path

from families import FAMILIES, Route, families_of, family_of
from generator import LINE_COUNTS, Program, generate
from harness import Case, Harness, HarnessError, Mode, Symptom
from shrink import shrink
from versions import Version

REFERENCE = os.environ.get("LUA_REFERENCE", "lua5.4")

# Takes `build SCRIPT -o OUTPUT --module NAME...`. Its programs run under the reference, but round upwards.
FAULTY_COMPILER = """#!/bin/sh
script=$2 output=$4
for word; do
    if grep -qs unbuildable "./$word.lua"; then echo "cannot compile $word" >&2; exit 1; fi
done
echo "#!/bin/sh
exec '{reference}' -e 'math.floor = math.ceil' $script \\"\\$@\\"" > "$output"
chmod +x "$output"
"""


class DifferentialTest(unittest.TestCase):
    def setUp(self) -> None:
        folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        compiler = folder / "compiler"
        compiler.write_text(FAULTY_COMPILER.format(reference=shutil.which(REFERENCE)))
        compiler.chmod(0o755)
        self.harness = Harness(str(compiler), REFERENCE, folder, memory_megabytes=512)

    def cases(self, *sources: str) -> list[Case]:
        return [self.harness.prepare(Program(f"p{number}", source)) for number, source in enumerate(sources)]

    def test_a_seed_gives_one_program_with_one_output(self) -> None:
        for seed in range(1, 2 * len(FAMILIES) + 1):
            program = generate(seed)
            self.assertEqual(program, generate(seed))
            self.assertIn(program.source.count("\n"), LINE_COUNTS)
            self.assertEqual(self.harness.prepare(program), self.harness.prepare(program))

    def test_each_older_reference_runs_the_programs_of_its_version(self) -> None:
        for version in Version:
            if version.is_classic and shutil.which(version.reference):
                harness = Harness(self.harness.luapp, version.reference, self.harness.folder, 512, version)
                for seed in range(1, len(families_of(version)) + 1):
                    self.assertTrue(harness.prepare(generate(seed, version)).expected)

    def test_only_the_named_route_spells_out_a_feature(self) -> None:
        feature = re.compile(r'"(__gc|__mode|collectgarbage|dump)"|\b(__gc|__mode) =|collectgarbage\(|\.dump\b')
        # Longer strings are text for `load`, and the constructor of `settings` is data.
        elsewhere = re.compile(r'(?<=[{,] )"(return |[{(])[^"]*"|^local settings.*', re.MULTILINE)
        naming = set()
        for seed in range(1, 5 * len(FAMILIES)):
            if feature.search(elsewhere.sub("", generate(seed).source)):
                naming.add(family_of(seed))
        self.assertEqual(naming, {family for family in FAMILIES if family.route is Route.NAMED})

    def test_each_symptom_is_laid_at_the_right_program(self) -> None:
        cases = self.cases("print(1)", "print(math.floor(0.5))", "-- unbuildable", "assert(math.floor(0.5) == 0)")
        found = [(fault.program.name, fault.symptom) for fault in self.harness.faults(cases, Mode.OPTIMISED)]
        self.assertEqual(found, [("p1", Symptom.OUTPUT), ("p2", Symptom.BUILD), ("p3", Symptom.EXIT)])

    def test_a_program_that_the_reference_cannot_run_is_an_error(self) -> None:
        with self.assertRaisesRegex(HarnessError, "the reference cannot run p0"):
            self.cases("error('no')")

    def test_a_generated_fault_is_found_and_shrunk(self) -> None:
        cases = (self.harness.prepare(generate(seed)) for seed in range(1, 200))
        fault = next(fault for case in cases for fault in self.harness.faults([case], Mode.OPTIMISED))
        small = shrink(self.harness, fault, rounds=12)
        assert small is not None
        self.assertIn("floor", small.program.source)
        self.assertLess(len(small.program.source), len(fault.program.source) / 4)

    def test_a_failed_build_is_shrunk(self) -> None:
        cases = self.cases("print(1)\nif true then\n  print('unbuildable')\nend\nprint(2)\n")
        small = shrink(self.harness, next(self.harness.faults(cases, Mode.OPTIMISED)), rounds=12)
        assert small is not None
        self.assertEqual(small.program.source, "print('unbuildable')\n")


if __name__ == "__main__":
    unittest.main()
