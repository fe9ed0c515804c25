"""Runs the scenarios of scenarios.lua under the limits that a system may set."""
import os
import resource
import subprocess
import tempfile
import unittest
from pathlib import Path

MEGABYTE = 1 << 20
HOARDS = ("tables", "closures", "short_strings", "long_strings", "coroutines", "array", "hash", "doubling", "buffer")


class MemoryTest(unittest.TestCase):
    program: Path

    @classmethod
    def setUpClass(cls) -> None:
        scratch = tempfile.TemporaryDirectory()
        cls.addClassCleanup(scratch.cleanup)
        cls.program = Path(scratch.name, "scenarios")
        source = Path(__file__).with_name("scenarios.lua")
        subprocess.run([os.environ["LUAPP"], "build", source, "-o", cls.program], check=True)

    def run_scenario(self, *words: object, megabytes: int = 1024, stack_kilobytes: int = 8192, status: int = 0) -> str:
        def set_limits() -> None:
            resource.setrlimit(resource.RLIMIT_AS, (megabytes * MEGABYTE,) * 2)
            resource.setrlimit(resource.RLIMIT_STACK, (stack_kilobytes * 1024,) * 2)
            resource.setrlimit(resource.RLIMIT_CPU, (120, 120))

        run = subprocess.run([self.program, *map(str, words)], preexec_fn=set_limits, capture_output=True, text=True)
        self.assertEqual(run.returncode, status, run.stdout + run.stderr)
        return run.stdout + run.stderr

    def check_recovery(self, megabytes: int, *hoards: str) -> None:
        self.assertEqual(
            self.run_scenario("exhaust", megabytes, *hoards, megabytes=megabytes),
            "".join(f"{hoard}\tfalse\tnot enough memory\t1000\n" for hoard in hoards),
        )

    def test_a_program_goes_on_after_each_way_of_running_out(self) -> None:
        self.check_recovery(128, *HOARDS)

    def test_a_program_goes_on_after_filling_a_gigabyte(self) -> None:
        self.check_recovery(1024, "tables")

    def test_what_is_dropped_after_running_out_makes_room(self) -> None:
        self.assertEqual(self.run_scenario("drop_later", 128, megabytes=128), "false\tnot enough memory\n" * 3)

    def test_running_out_is_reported_if_nothing_catches_it(self) -> None:
        self.assertIn(": not enough memory\n", self.run_scenario("exhaust_uncaught", megabytes=64, status=1))

    def test_garbage_does_not_exhaust_the_address_space(self) -> None:
        self.assertEqual(self.run_scenario("churn", 128, megabytes=128), "done\n")

    def test_recursion_does_not_depend_on_the_systems_stack(self) -> None:
        self.assertEqual(self.run_scenario("recurse", stack_kilobytes=64), "150000\t150000\nstack overflow\n")

    def test_a_live_coroutine_takes_at_most_8_kilobytes(self) -> None:
        self.assertLessEqual(int(self.run_scenario("coroutines", 200_000, megabytes=10 * 1024)), 8 * 1024)

    def test_memory_stays_flat(self) -> None:
        early, late = map(int, self.run_scenario("serve", 1_500_000).split())
        self.assertLess(late, early * 1.25)

    def test_memory_goes_back_to_the_system(self) -> None:
        height, after = map(int, self.run_scenario("burst", megabytes=4096).split())
        self.assertLess(after, height / 4)


if __name__ == "__main__":
    unittest.main()
