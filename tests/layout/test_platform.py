"""What ties luapp to a system or a processor stays in the platform folders, so that a port has only those to change."""
import re
import unittest
from collections.abc import Iterator
from pathlib import Path

from project import CHECKOUT

PLATFORM = ("compiler/platform/", "runtime/platform/", "runtime/include/luapp/platform.hpp")
# Hosts in C include it, so it cannot use the macros of platform.hpp.
C_HEADER = "runtime/include/luapp/c_api.h"

TIES = {
    "a system header": r"#\s*include <(?!luapp/|fmt/|sanitizer/)[\w/]+\.h>",
    "assembly": r"\b(__)?asm(__)?\b",
    "a test for the system": r"\b(__(x86_64|aarch64|linux|unix|APPLE|GLIBC|ELF|wasm|EMSCRIPTEN)__|_WIN32)\b",
    "an attribute for the linker": r"gnu::(weak|section|retain|visibility)|__attribute__",
    "an option for the linker": r'"-(Wl,|Xlinker|static|ldl)',
    "a path of the system": r'"/(proc|dev|tmp|usr|bin|etc)\b',
    # glibc declares these in standard headers too.
    "a function beyond standard C": r"\b(p(open|close)|fmemopen|open_memstream|mem(mem|rchr)|mk[sd]temp|alloca|"
    r"\w+time_r|f(seek|tell)o|fileno|fdopen|\w+_unlocked|f(un)?lockfile|(un)?setenv|realpath|str(n?dup|nlen|signal)|"
    r"_(set|long)jmp|sig(action|procmask)|posix_\w+|clock_gettime|nanosleep|W(IF[A-Z]+|EXITSTATUS|TERMSIG))\(",
}


def ties_in(line: str) -> list[str]:
    code = line.split("//")[0]
    return [kind for kind, pattern in TIES.items() if re.search(pattern, code)]


def lines_under(*folders: str) -> Iterator[tuple[str, int, str]]:
    paths: list[Path] = [path for folder in folders for path in (CHECKOUT / folder).rglob("*.[ch]*")]
    for path in sorted(paths):
        for number, line in enumerate(path.read_text().splitlines(), 1):
            yield path.relative_to(CHECKOUT).as_posix(), number, line


class Platform(unittest.TestCase):
    maxDiff = None

    def test_other_folders_have_no_ties(self) -> None:
        found = [
            f"{name}:{number}: {kind}"
            for name, number, line in lines_under("compiler", "runtime")
            if not name.startswith((*PLATFORM, C_HEADER))
            for kind in ties_in(line)
        ]
        self.assertEqual(found, [])

    def test_each_kind_of_tie_is_recognised_where_it_belongs(self) -> None:
        lines = (line for name, _, line in lines_under("compiler", "runtime") if name.startswith(PLATFORM))
        self.assertEqual({kind for line in lines for kind in ties_in(line)}, set(TIES))

    def test_the_platform_folders_depend_only_on_support(self) -> None:
        upward = re.compile(r'#include ("(?!platform/|support/)|<luapp/(?!platform\.hpp))')
        lines = lines_under("compiler/platform", "runtime/platform")
        self.assertEqual([f"{name}:{number}" for name, number, line in lines if upward.match(line)], [])


if __name__ == "__main__":
    unittest.main()
