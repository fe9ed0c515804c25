"""Recording a profile, reading it, and optimising from it."""
import random
import re
import subprocess
import unittest

from project import ProjectTest

PROGRAM = """
local function double(x) return x * 2 end
local function unused(x) for _ = 1, 10 do x = x + 1 end return x end
local steps = { double = double, unused = unused }
local function total(count, name)
  local sum, secret = 0, { [name .. "-key"] = "classified" }
  for i = 1, count do
    sum = sum + steps[name](i)
  end
  return sum, next(secret)
end
for _ = 1, 4 do total(10, arg[2] or "double") end
print(total(tonumber(arg[1]), arg[2] or "double"))
os.exit(tonumber(arg[3]) or 0)
"""


class ProfileTest(ProjectTest):
    def setUp(self) -> None:
        super().setUp()
        self.write({"main.lua": PROGRAM})
        self.profile = self.folder / "main.profile"

    def record(self, *arguments: str, status: int = 0) -> str:
        return self.luapp("profile", "main.lua", *arguments, status=status).stdout

    def calls_of(self, name: str) -> int:
        entry = re.search(rf'"{name}" \d+ ".*"\n(?:  entry 0 0 \+0 (\d+))?', self.profile.read_text())
        assert entry is not None
        return int(entry[1] or 0)

    def explain(self) -> subprocess.CompletedProcess[str]:
        return self.luapp("emit", "main.lua", "--explain", "--profile", "main.profile")


class Recording(ProfileTest):
    def test_runs_merge_and_keep_their_status(self) -> None:
        self.assertEqual(self.record("100"), "10100\tdouble-key\tclassified\n")
        self.record("1000", "double", "3", status=3)
        self.assertEqual((self.calls_of("double"), self.calls_of("unused")), (1180, 0))
        self.assertTrue(self.profile.read_text().startswith("luapp profile 1\n"))
        self.assertNotRegex(self.profile.read_text(), "classified|-key")

    def test_an_instrumented_program_may_run_many_times_at_once(self) -> None:
        self.build("--instrument")
        self.assertIn("LUAPP_PROFILE names no file", self.execute("./main", "1").stderr)
        self.execute("sh", "-c", "for i in 1 2 3 4 5 6; do LUAPP_PROFILE=main.profile ./main 10 & done; wait")
        self.assertEqual(self.calls_of("double"), 300)

    def test_a_damaged_file_is_not_written_over(self) -> None:
        self.write({"main.profile": "notes"})
        self.assertIn("not a profile", self.luapp("profile", "main.lua", "1", status=1).stderr)
        self.build("--instrument")
        self.environment["LUAPP_PROFILE"] = "main.profile"
        self.assertIn("cannot add this run", self.execute("./main", "1").stderr)
        self.assertEqual(self.profile.read_text(), "notes")

    def test_the_report(self) -> None:
        many = ", ".join(f"v{i}" for i in range(120))
        body = "\n".join(["v1 = v1 + v2 * v3 - v4"] * 600)
        self.write(
            {
                "main.lua": "local function half(x) return x // 2 end\n"
                f"local function long(n) local {many} = n, 1, 1, 1, 1 {body} return v1 end\n"
                "local hidden = { size = 1 }\n"
                "_G[('RAWSET'):lower()](hidden, ('SIZE'):lower(), 2.5)\n"
                "for i = 1, 5000 do half(hidden.size) end for i = 1, 9 do long(i) end"
            }
        )
        self.record()
        hottest, generic, failed = self.luapp("profile", "--report", "main.profile").stdout.split("\n\n")
        self.assertRegex(hottest, r"%  main.lua:1 \(half\)")
        self.assertIn("main.lua:2 (long): it is too long", generic)
        self.assertRegex(failed, r"5000  main.lua:604 \(main chunk\): a value was: float")


class Optimising(ProfileTest):
    def test_what_ran_is_inlined_and_the_rest_stays_generic(self) -> None:
        self.record("100000")
        result = self.explain()
        self.assertEqual(result.stderr, "")
        self.assertIn("main.lua:8: inlined double", result.stdout)
        self.assertNotIn("unused", result.stdout)
        self.build("--profile", "main.profile")
        self.assertEqual(self.output("3", "unused"), "36\tunused-key\tclassified\n")

    def test_it_survives_edits(self) -> None:
        self.record("100000")
        self.write({"main.lua": "-- Moved down.\n" + PROGRAM})
        self.assertEqual(self.explain().stderr, "")
        self.write({"main.lua": PROGRAM.replace("x * 2", "x + x + 0")})
        self.assertRegex(self.explain().stderr, r"note: the profile fits 3 of 4 functions, and \d\d% of what")
        self.record("10")
        self.assertEqual(self.calls_of("double"), 50)

    def test_a_wrong_profile_changes_no_result(self) -> None:
        self.record("100000")
        lines = self.profile.read_text().splitlines()
        points = [re.fullmatch(r"(  \w+ \d+ \d+ \+\d+)(.*)", line) for line in lines]
        details = [point[2] for point in points if point] + [" 900000 float string @0.99", f" {2**64 - 1} ?table"]
        for seed in range(3):
            choice = random.Random(seed).choice
            scrambled = (point[1] + choice(details) if point else line for point, line in zip(points, lines))
            self.profile.write_text("\n".join(scrambled))
            self.build("--profile", "main.profile")
            self.assertEqual(self.output("100"), "10100\tdouble-key\tclassified\n")

    def test_damage_is_an_error(self) -> None:
        self.record("10")
        whole = self.profile.read_text()
        for text, message in [
            (whole[: whole.rindex("end")], "it is cut short"),
            (whole.replace("entry 0 0", "entry x 0", 1), "line 3: a number is expected"),
            (whole.replace("profile 1", "profile 2"), "version 2, which needs a later luapp"),
            (whole + whole, "there is more after the end"),
            ("", "it is not a profile"),
        ]:
            self.profile.write_text(text)
            self.assertIn(message, self.build("--profile", "main.profile", status=1))
        self.profile.write_bytes(b"\xef\xbb\xbf" + whole.replace("\n", "\r\n").encode())
        self.assertEqual(self.explain().stderr, "")


if __name__ == "__main__":
    unittest.main()
