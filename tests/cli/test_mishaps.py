"""The cache, and builds that go wrong half way: none may leave a wrong executable, or litter."""
import os
import pty
import resource
import shutil
import signal
import subprocess
import unittest
from pathlib import Path

from project import LUAPP, ProjectTest, Word


class MishapTest(ProjectTest):
    def setUp(self) -> None:
        super().setUp()
        self.cache = self.use_own_cache()
        self.write({"main.lua": "print('new')"})

    def start_build(self, *flags: Word, stderr: int | None = None) -> subprocess.Popen[bytes]:
        command = [LUAPP, "build", "main.lua", *flags]
        # A shell's background jobs ignore Ctrl-C, and would pass that on.
        return subprocess.Popen(
            command,
            cwd=self.folder,
            env=self.environment,
            stderr=stderr,
            preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
        )

    def compilations(self, *flags: Word) -> int:
        return self.build("-v", *flags).count(" -c ")

    def entries(self) -> list[Path]:
        return [path for path in self.cache.rglob("*") if path.is_file()]


class Failures(MishapTest):
    def setUp(self) -> None:
        super().setUp()
        self.write({"main": "old"})

    def assert_nothing_changed(self) -> None:
        self.assertEqual((self.folder / "main").read_text(), "old")
        self.assertEqual(self.listing(), ["main", "main.lua"])
        self.assertEqual(list(self.temporary_files.iterdir()), [])

    def test_interruption_ends_the_compiler_too(self) -> None:
        started = self.scratch / "started"
        os.mkfifo(started)
        # The pipe stays open for as long as the compiler or its child lives.
        compiler = self.wrap_compiler(f'exec 3>{started}; touch "$TMPDIR/litter"; echo >&3; sleep 1000')
        for number in (signal.SIGINT, signal.SIGTERM):
            with self.subTest(signal=number), self.start_build(
                "--cxx", compiler, "-j1"
            ) as build, started.open() as pipe:
                pipe.readline()
                build.send_signal(number)
                self.assertEqual(build.wait(), -number)
                self.assertEqual(pipe.read(), "")
                self.assert_nothing_changed()

    def test_a_killed_compiler_leaves_nothing_in_the_cache(self) -> None:
        compiler = self.wrap_compiler('for object; do :; done; echo half > "$object"; kill -KILL $$')
        self.assertRegex(self.build("--cxx", compiler, status=1), r"the C\+\+ compiler .* was stopped: Killed")
        self.assert_nothing_changed()
        self.assertEqual(self.entries(), [])

    def test_a_failing_compiler_is_heard(self) -> None:
        compiler = self.wrap_compiler("echo out of wits >&2; exit 4")
        self.assertRegex(self.build("--cxx", compiler, status=1), r"^out of wits\n.*exit status 4")
        self.assert_nothing_changed()

    def test_no_room_at_any_stage(self) -> None:
        def build_within(size: int) -> str:
            return self.build(status=1, preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (size, size)))

        self.assertIn("the linker", build_within(50_000))
        self.assert_nothing_changed()
        self.build("-o", self.scratch / "elsewhere")
        self.assertIn("cannot write 'main': File too large", build_within(50_000))
        self.assert_nothing_changed()
        self.assertIn("No space left on device", self.build("-o", "/dev/full", status=1))


class Cache(MishapTest):
    def test_only_what_changed_is_compiled_again(self) -> None:
        lines = "".join(f"total = total + #tostring(total * {i}) + select('#', ...)\n" for i in range(100))
        body = "".join(f"function f{i}(total, ...)\n{lines} return total end\n" for i in range(2))
        self.write({f"m{i}.lua": body + "return 'old'" for i in range(12)})
        self.write({"main.lua": "".join(f"require 'm{i}' " for i in range(12)) + "print((require 'm7'))"})
        cold = self.compilations("-O0")
        self.assertEqual(self.compilations("-O0"), 0)
        self.write({"m7.lua": body + "return 'new'"})
        self.assertIn(self.compilations("-O0"), range(1, cold))
        self.assertEqual(self.output(), "new\n")

    def test_a_change_to_the_runtime_or_the_flags_is_seen(self) -> None:
        runtime = self.scratch / "runtime"
        shutil.copytree(LUAPP.parents[1] / "include", runtime / "include")
        shutil.copytree(LUAPP.parents[1] / "lib", runtime / "lib")
        self.assertGreater(self.compilations("--runtime", runtime), 0)
        with (runtime / "include/luapp/value.hpp").open("a") as header:
            header.write("// changed\n")
        self.assertGreater(self.compilations("--runtime", runtime), 0)
        self.environment["CXXFLAGS"] = "-DCHANGED"
        self.assertGreater(self.compilations("--runtime", runtime), 0)
        (runtime / "lib/luapp/libluapp_runtime.a").write_text("!<arch>\n")
        self.assertIn("this_object_needs_the_runtime_of_luapp_", self.build("--runtime", runtime, status=1))

    def test_damaged_entries_are_made_again(self) -> None:
        self.build()
        sound = {path: path.read_bytes() for path in self.entries()}
        self.assertGreater(len(sound), 1)
        for name, damage in {
            "emptied": lambda data: b"",
            "cut": lambda data: data[: len(data) // 2],
            "altered": lambda data: data.replace(b"new", b"bad"),
            "swapped": lambda data: next(other for other in sound.values() if other != data),
        }.items():
            with self.subTest(name):
                for path, data in sound.items():
                    path.write_bytes(damage(data))
                self.assertGreater(self.compilations(), 0)
                self.assertEqual(self.output(), "new\n")

    def test_an_unusable_cache_does_not_fail_the_build(self) -> None:
        self.cache.parent.write_text("not a folder")
        self.build()
        self.assertEqual(self.output(), "new\n")

    def test_builds_at_once(self) -> None:
        outputs = ["main", "main", "main", "other"]
        builds = [self.start_build("-o", output) for output in outputs]
        self.assertEqual([build.wait() for build in builds], [0] * len(outputs))
        self.assertEqual((self.output(), self.output(program="other")), ("new\n", "new\n"))
        self.assertEqual(self.listing(), ["main", "main.lua", "other"])

    def test_a_running_program_can_be_rebuilt(self) -> None:
        self.write({"main.lua": "io.read() print('old')"})
        self.build()
        with subprocess.Popen([self.folder / "main"], stdin=subprocess.PIPE, stdout=subprocess.PIPE) as running:
            self.write({"main.lua": "print('new')"})
            self.build()
            self.assertEqual(running.communicate(b"\n")[0], b"old\n")
        self.assertEqual(self.output(), "new\n")


class Progress(MishapTest):
    def test_shown_on_a_terminal_only(self) -> None:
        slow = self.wrap_compiler("sleep 0.6")
        self.environment.update(TERM="xterm", LUAPP_CACHE_MB="0")
        self.assertEqual(self.build("--cxx", slow), "")
        ours, theirs = pty.openpty()
        with open(ours, "rb", buffering=0) as screen, open(theirs, "wb", buffering=0) as terminal:
            self.assertEqual(self.start_build("--cxx", slow, stderr=theirs).wait(), 0)
            terminal.write(b"\n")
            self.assertRegex(screen.readline(), rb"compiling, \d+% done\r\x1b\[K\r\n$")


if __name__ == "__main__":
    unittest.main()
