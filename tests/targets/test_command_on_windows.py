"""luapp.exe under Wine. No C++ compiler runs there, so a small program stands in for one."""
import shutil
import subprocess
import unittest
from pathlib import Path

from project import CHECKOUT, LUAPP, Result, Word
from target import CMAKE, TOOLCHAIN_FILE, TargetTest

TREE = LUAPP.parents[1] / "x86_64-windows"

# It notes its arguments, and makes each output a copy of itself. As that, it prints its arguments.
STAND_IN = r"""
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <windows.h>

int main(int argc, char** argv) {
    char own[MAX_PATH];
    GetModuleFileNameA(NULL, own, sizeof own);
    if (strstr(own, "stand in") == NULL) {
        for (int i = 1; i < argc; ++i) printf("[%s]", argv[i]);
        return 9;
    }
    FILE* log = fopen(getenv("LOG"), "ab");
    const char* output = "";
    for (int i = 1; i < argc; ++i) {
        fprintf(log, "[%s]", argv[i]);
        if (strcmp(argv[i], "-DFAIL") == 0) return puts("it went wrong"), 4;
        if (strcmp(argv[i], "-o") == 0) CopyFileA(own, output = argv[i + 1], FALSE);
    }
    fputs("\n", log);
    char depfile[2 * MAX_PATH];
    sprintf(depfile, "%s.d", output);
    if (*output != '\0') fprintf(fopen(depfile, "wb"), "%s: %s\n", output, getenv("HEADER"));
    return puts("nothing") < 0;
}
"""


def on_windows(path: Path) -> str:
    return "Z:" + str(path).replace("/", "\\")


class Command(TargetTest):
    @classmethod
    def setUpClass(cls) -> None:
        options = ["-DLUAPP_BUILD_COMPILER=ON", "-DLUAPP_BUILD_TESTS=OFF", "-DCMAKE_COMPILE_WARNING_AS_ERROR=ON"]
        subprocess.run(
            [CMAKE, "-G", "Ninja", "-S", CHECKOUT, "-B", TREE, "--toolchain", TOOLCHAIN_FILE, *options], check=True
        )
        subprocess.run([CMAKE, "--build", TREE, "--target", "luapp"], check=True)

    def there(self, *words: Word, status: int = 0) -> Result:
        return self.execute("wine", TREE / "bin/luapp.exe", *words, status=status)

    def assert_emits_the_same(self, *words: Word) -> None:
        self.luapp("emit", *words, "-o", "here")
        self.there("emit", *words, "-o", "there")
        self.execute("diff", "--recursive", "here", "there")

    def use_stand_in(self) -> Path:
        tools = self.scratch / "stand in"
        tools.mkdir()
        (tools / "tool.c").write_text(STAND_IN)
        (self.scratch / "header.h").write_text("")
        self.execute("x86_64-w64-mingw32-gcc-posix", tools / "tool.c", "-o", tools / "g++.exe")
        self.environment["WINEPATH"] = on_windows(tools)
        self.environment["HEADER"] = on_windows(self.scratch / "header.h")
        self.environment["LOG"] = on_windows(self.scratch / "log")
        # Wine keeps variables that start with XDG_ to itself, unless they have this prefix.
        self.environment["WINEXDG_CACHE_HOME"] = self.environment["XDG_CACHE_HOME"] = on_windows(self.scratch / "cache")
        return self.scratch / "log"

    def test_emit_writes_the_same_bytes(self) -> None:
        shutil.copytree(CHECKOUT / "examples/wordcount", self.folder, dirs_exist_ok=True)
        shutil.copytree(CHECKOUT / "tests/bench", self.folder / "bench")
        self.write({"día/señor.lua": "print(require 'ñ', 10 ^ 308, 0.1 + 0.2)", "día/ñ.lua": "return 1\r\n"})
        for words in (["main.lua", "--embed", "data"], ["bench/json.lua"], ["bench/raytracer.lua"], ["día/señor.lua"]):
            self.assert_emits_the_same(*words)

    def test_check_says_the_same(self) -> None:
        self.write({"app/main.lua": "require 'sub.part' require 'absent' wiat()", "app/sub/part.lua": "return 1 +"})
        self.assertEqual(
            self.there("check", "app\\main.lua", status=1).stderr, self.luapp("check", "app/main.lua", status=1).stderr
        )
        self.write({"app/sub/part.lua": "return strng.rep"})
        said = self.luapp("check", "app/main.lua").stderr
        self.assertIn("app/sub/part.lua:1: warning", said)
        self.assertEqual(self.there("check", "app/main.lua").stderr, said)

    def test_a_module_name_need_not_be_utf8(self) -> None:
        self.write({"main.lua": r"print(pcall(require, 'd\237a'), io.open 'd\237a.txt')"})
        self.assert_emits_the_same("main.lua")

    def test_words_reach_tools_and_programs_whole(self) -> None:
        log = self.use_stand_in()
        self.write({"main.lua": "print(1)"})
        self.environment["CXXFLAGS"] = r"""'-DA="x y"' '-DB=c:\a b\' '-DC=\"' '-DD=a&b|%PATH%'"""
        result = self.there("run", "main.lua", "a b", "", 'q"', "end\\", status=9)
        self.assertEqual(result.stdout, '[a b][][q"][end\\]')
        self.assertIn(r'[-DA="x y"][-DB=c:\a b\][-DC=\"][-DD=a&b|%PATH%]', log.read_text())

    def test_the_cache_keeps_products_until_what_they_read_changes(self) -> None:
        log = self.use_stand_in()
        self.write({"my app/main.lua": "print(1)"})
        for is_changed, compiles in [(False, True), (False, False), (True, True)]:
            if is_changed:
                (self.scratch / "header.h").write_text("changed")
            log.write_text("")
            self.there("build", "my app\\main.lua")
            self.assertEqual("[-c]" in log.read_text(), compiles)
        self.assertEqual(self.listing(), ["main.exe", "my app"])
        self.assertTrue(any((self.scratch / "cache/luapp").iterdir()))

    def test_a_tool_that_fails_is_reported_and_leaves_the_old_output(self) -> None:
        self.use_stand_in()
        self.write({"main.lua": "print(1)", "main.exe": "old"})
        self.environment["CXXFLAGS"] = "-DFAIL"
        self.assertRegex(self.there("build", "main.lua", status=1).stderr, "(?s)it went wrong.*exit status 4")
        self.assertEqual((self.folder / "main.exe").read_text(), "old")


if __name__ == "__main__":
    unittest.main()
