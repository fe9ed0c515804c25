"""What a script can do on every target that can be run. It needs the least of the runtime, so it is quick."""
import unittest

from target import EXTENSION, TARGET, TargetTest


class Scripts(TargetTest):
    def test_arguments_modules_and_embedded_files(self) -> None:
        self.write(
            {
                "main.lua": """
                print(require "shop.prices".tea, #arg, ...)
                for line in io.lines "data/list.txt" do print(line) end
                print(io.open "data/empty":read "a" == "", io.read "l")""",
                "shop/prices.lua": "return { tea = 2.5 }",
                "data/list.txt": "one\ntwo\n",
                "data/empty": "",
            }
        )
        self.build("--embed", "data")
        output = self.run_program("a b", "día 日本", "", input="typed\n").stdout
        self.assertEqual(output, "2.5\t3\ta b\tdía 日本\t\none\ntwo\ntrue\ttyped\n")

    def test_files_with_names_in_utf8(self) -> None:
        script = """
            local name = "día 日本.txt"
            assert(io.open(name, "wb")):write("abc\\0def"):close()
            assert(os.rename(name, name .. ".old"))
            local file = assert(io.open(name .. ".old", "rb"))
            print(file:seek("end", -3), file:read "a", (io.open(name)), os.getenv "GREETING")"""
        self.write({"main.lua": script})
        self.build()
        self.environment["GREETING"] = "olá"
        self.assertEqual(self.output(), "4\tdef\tnil\tolá\n")
        self.assertEqual((self.temporary_files / "día 日本.txt.old").read_bytes(), b"abc\0def")

    def test_errors_coroutines_and_runaway_recursion(self) -> None:
        script = """
            local function deep(n) if n == 0 then return coroutine.yield(1.5) end return 1 + deep(n - 1) end
            local threads = {}
            for i = 1, 2000 do threads[i] = coroutine.wrap(pcall); threads[i](deep, i % 700) end
            local sum = 0
            for i = 1, 2000 do sum = sum + select(2, threads[i](i)) end
            local function runaway() return 1 + runaway() end
            print(sum, select(2, pcall(runaway)):match "stack overflow", 10 ^ 22, math.maxinteger // 3)
            error "the end"
        """
        self.write({"main.lua": script})
        self.build()
        result = self.run_program(status=1)
        self.assertEqual(result.stdout, "2670600\tstack overflow\t1e+22\t3074457345618258602\n")
        self.assertIn("main.lua:9: the end\nstack traceback:", result.stderr)

    def test_native_sizes_in_string_pack(self) -> None:
        self.write({"main.lua": "print(string.packsize 'l', string.packsize 'T', #string.pack('s', ''))"})
        self.build()
        sizes = {"x86_64-windows": ["4", "8", "8"], "wasm32": ["4", "4", "4"]}
        self.assertEqual(self.output().split(), sizes.get(TARGET, ["8", "8", "8"]))

    def test_keys_and_positions_beyond_32_bits(self) -> None:
        script = """
            local big, list, numbers = tonumber(...), { "a", "b" }, {}
            for i = 1, 40 do numbers[i] = i end
            list[big + 2], numbers[big + 2] = "far", 0
            print(list[big + 1], list[2], numbers[big + 1], numbers[2], ("abc"):sub(big + 1), ("abc"):sub(1, big))
            print((select(big + 1, "x")), ("abc"):find("b", big + 1), (pcall(string.rep, "ab", big << 29)))"""
        self.write({"main.lua": script})
        self.build()
        self.assertEqual(self.output(str(2**32)), "nil\tb\tnil\t2\t\tabc\nnil\tnil\tfalse\n")

    def test_run_gives_the_output_and_the_status(self) -> None:
        self.write({"main.lua": "io.write(...) os.exit(7)"})
        self.assertEqual(self.luapp("run", "--target", TARGET, "main.lua", "x y", status=7).stdout, "x y")
        self.assertEqual(self.listing(), ["main.lua"])

    def test_hello_world_is_one_small_program(self) -> None:
        self.write({"main.lua": "print 'hello'"})
        self.build()
        self.assertEqual(self.output(), "hello\n")
        products = [path for path in self.folder.iterdir() if path.name != "main.lua"]
        names = {"main" + EXTENSION} | ({"main.wasm"} if TARGET == "wasm32" else set())
        self.assertEqual({path.name for path in products}, names)
        self.assertLess(sum(path.stat().st_size for path in products), 600_000 if EXTENSION == ".exe" else 300_000)
        if TARGET.endswith("musl"):
            self.assertEqual(self.shared_libraries(), set())


if __name__ == "__main__":
    unittest.main()
