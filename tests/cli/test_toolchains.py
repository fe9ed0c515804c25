"""What the C++ compiler is told, by its version and whatever the environment asks for."""
import shlex
import unittest

from project import CXX, ProjectTest


class Toolchains(ProjectTest):
    def setUp(self) -> None:
        super().setUp()
        self.write({"main.lua": "local t = {} for i = 1, 1000 do t[i] = { i } end print(#t)"})

    def test_passes_are_turned_off_only_in_versions_of_gcc_that_were_tried(self) -> None:
        compiler = self.scratch / "claimant"
        for version, was_tried in [("11.4.0", False), ("12.2.0", True), ("16.1.0", True), ("17.0.0", False)]:
            with self.subTest(version):
                compiler.write_text(
                    f'#!/bin/sh\ncase " $* " in " -v ") printf "Target: any\\ngcc version {version}\\n"; exit;;\n'
                    f'*" -c "*) exit 1;; esac\nexec {shlex.quote(CXX)} "$@"\n'
                )
                compiler.chmod(0o755)
                commands = self.build("-v", "--cxx", compiler, status=1)
                self.assertIn(" -c ", commands)
                self.assertEqual("-fno-tree-pta" in commands, was_tried)

    def test_the_flags_of_a_distribution_change_no_program(self) -> None:
        # With any flag, the tables for unwinding stay.
        self.environment["CXXFLAGS"] = "-pipe"
        self.build("-o", "plain")
        self.environment["CXXFLAGS"] = (
            "-fcf-protection -fstack-protector-all -fstack-clash-protection -D_GLIBCXX_ASSERTIONS "
            "-Wp,-D_GLIBCXX_ASSERTIONS,-U_FORTIFY_SOURCE,-D_FORTIFY_SOURCE=2"
        )
        self.build()
        self.assertEqual(self.output(), "1000\n")
        self.assertLessEqual(self.shared_libraries(), {"libc", "libm"})
        self.assertTrue((self.folder / "main").read_bytes() == (self.folder / "plain").read_bytes())


if __name__ == "__main__":
    unittest.main()
