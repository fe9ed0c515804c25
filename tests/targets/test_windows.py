"""What is particular to programs for Windows. The expected text is that of Lua 5.4 built with the same toolchain."""
import re
import unittest

from target import TargetTest


class Windows(TargetTest):
    def test_it_needs_only_the_libraries_of_the_system(self) -> None:
        self.write({"main.lua": "print(1)"})
        self.build()
        imports = self.execute("x86_64-w64-mingw32-objdump", "-p", "main.exe").stdout
        self.assertEqual(set(re.findall(r"DLL Name: (\S+)", imports)), {"KERNEL32.dll", "msvcrt.dll"})

    def test_paths_text_files_and_commands(self) -> None:
        script = r"""
            print(package.config:sub(1, 1), package.searchpath("a.b", "?.x"))
            print(package.path:match "^[^;]*" == arg[0]:match "^(.*)\\" .. [[\lua\?.lua]])
            assert(io.open("text", "w")):write("a\nb"):close()
            print(#io.open("text", "rb"):read "a", #io.open("text", "r"):read "a")
            print(os.execute "exit 3")
            print(io.popen "echo hi":read "a", os.date("!%#d", 86400), (pcall(os.date, "%F")))"""
        self.write({"main.lua": script})
        self.build()
        self.assertEqual(self.output(), "\\\tnil\tno file 'a\\b.x'\ntrue\n4\t3\nnil\texit\t3\nhi\n\t2\tfalse\n")

    def test_the_tree_takes_paths_as_windows_does(self) -> None:
        script = r"""
            local folder = arg[0]:match "^(.*)\\"
            print(io.open(folder .. [[\Data\..\data/Note.TXT]]):read "a", #io.open([[data\note.txt]], "rb"):read "a")
            package.path = folder .. [[\lib\?.lua]]
            print((require "inner.part"))"""
        self.write({"main.lua": script, "data/note.txt": "a\r\nb", "lib/inner/part.lua": "return 5"})
        self.build("--embed", "data", "-I", "lib")
        self.assertEqual(self.output(), "a\nb\t4\n5\n")

    def test_the_name_of_a_profile_is_utf8(self) -> None:
        self.write({"main.lua": "print(1)"})
        self.build("--instrument")
        self.environment["LUAPP_PROFILE"] = "día.profile"
        self.assertEqual(self.execute("wine", "main.exe").stderr, "")
        self.assertIn("día.profile", self.listing())


if __name__ == "__main__":
    unittest.main()
