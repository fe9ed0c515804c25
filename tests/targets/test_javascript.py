"""Calls between JavaScript and Lua, in Node."""
import unittest

from target import TargetTest

PRELUDE = 'import assert from "node:assert/strict"; import start, { LuaError } from "./main.mjs";\n'


class JavaScript(TargetTest):
    def check(self, script: str, host: str) -> None:
        self.write({"main.lua": script, "host.mjs": PRELUDE + host + "\nconsole.log('checked');"})
        self.assertEqual(
            self.build().replace("luapp: building the runtime for wasm32, which the cache will keep\n", ""), ""
        )
        self.assertEqual(self.execute("node", "host.mjs").stdout, "checked\n")

    def test_values_cross_both_ways(self) -> None:
        script = """
            local M = { name = ... }
            M.__index = M
            function M.echo(...) return ... end
            function M.kind(value) return math.type(value) or type(value), type(value) == "string" and #value end
            function M.thread() return coroutine.running() end
            return M"""
        host = """
            const lua = await start({ args: ["día"] });
            assert.equal(lua.name, "día");
            assert.equal(lua.__index, lua);
            const map = new Map();
            for (const value of [true, 1.5, -0, 2n ** 62n, "", "a\\0ñ", [1, [2]], { a: { b: 2 } }])
              assert.deepEqual(lua.echo(value), value);
            assert.equal(lua.echo(map), map);
            assert.deepEqual(lua.echo(1, null, 3), [1, undefined, 3]);
            assert.equal(lua.echo((a) => a + 1)(1), 2);
            assert.deepEqual([3, 3.5, new Uint8Array(4)].map(lua.kind), [["integer", false], ["float", false], ["string", 4]]);
            assert.throws(lua.thread, /a thread cannot be passed/);"""
        self.check(script, host)

    def test_errors_and_coroutines_pass_through_callbacks(self) -> None:
        script = """
            local js = require "js"
            local count = coroutine.wrap(function()
              for i = 1, math.huge do coroutine.yield(js.apply(function(n) return n * i end, 10)) end
            end)
            return {
              count = count,
              caught = function() return select(2, pcall(js.refuse)) end,
              fail = function() js.apply(error, { code = 7 }) end,
              cross = coroutine.wrap(function() js.apply(coroutine.yield) end),
              churn = function() local t = {} for i = 1, 1e5 do t[i % 100] = js.apply(tostring, i) end return t[0] end,
              quit = os.exit,
            }"""
        host = """
            const lua = await start({ js: { apply: (f, x) => f(x), refuse() { throw new TypeError("no"); } } });
            assert.deepEqual([lua.count(), lua.count()], [10, 20]);
            assert.equal(lua.caught(), "TypeError: no");
            assert.throws(lua.fail, (error) => error instanceof LuaError && error.value.code === 7);
            assert.throws(lua.cross, /attempt to yield across/);
            assert.equal(lua.churn(), "100000");
            assert.equal(lua.count(), 30);
            assert.throws(() => lua.quit(3));
            assert.throws(lua.count, /has ended/);"""
        self.check(script, host)

    def test_output_and_failure(self) -> None:
        host = """
            let [out, err] = ["", ""];
            const streams = { stdout: (text) => (out += text), stderr: (text) => (err += text) };
            await start(streams);
            await assert.rejects(start({ ...streams, args: ["bad"] }), { status: 1 });
            assert.equal(out, "ñ\\nendñ\\nend");
            assert.match(err, /main.lua:1: bad/);"""
        self.check("print 'ñ' io.write 'end' if ... then error(...) end", host)

    def test_runaway_recursion_is_an_error_on_a_small_stack(self) -> None:
        script = """
            local depth
            local object = setmetatable({}, { __index = function(self, key) depth = depth + 1 return self[key] + 1 end })
            local function plain() depth = depth + 1 return 1 + plain() end
            local function sorting() depth = depth + 1 table.sort({ 1, 2 }, sorting) end
            local function replacing() depth = depth + 1 return (("a"):gsub(".", replacing)) end
            local function catching() depth = depth + 1 error(select(2, pcall(catching)), 0) end
            local kinds = { plain, sorting, replacing, catching, function() return object.x end }
            return function(kind, in_coroutine)
              depth = 0
              local try = in_coroutine and coroutine.wrap(xpcall) or xpcall
              return select(2, try(kinds[kind], debug.traceback)), depth
            end"""
        host = """
            const attempt = await start();
            for (let kind = 1; kind <= 5; ++kind) {
              for (const inCoroutine of [false, true]) {
                const [message, depth] = attempt(kind, inCoroutine);
                assert.match(message, /stack overflow/);
                assert.ok(depth >= (kind === 1 ? 1000 : 190), `${kind} reached ${depth}`);
              }
            }"""
        self.check(script, host)

    def test_names_of_functions_are_kept_on_request(self) -> None:
        self.write({"main.lua": "print(table.concat { 1 })"})
        for flags in [[], ["--keep-symbols"]]:
            self.build(*flags)
            self.assertEqual(b"table_concat" in (self.folder / "main.wasm").read_bytes(), bool(flags))

    def test_only_a_program_with_coroutines_pays_for_them(self) -> None:
        for script, pays in [("print(coroutine.running())", False), ("coroutine.wrap(print)()", True)]:
            self.write({"main.lua": "require 'js' require 'part'", "part.lua": script})
            self.build()
            self.assertEqual(b"asyncify_get_state" in (self.folder / "main.wasm").read_bytes(), pays)


if __name__ == "__main__":
    unittest.main()
