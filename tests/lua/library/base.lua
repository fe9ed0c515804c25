-- The basic functions at their edges.
local probe = require "probe"

probe("select from the end", select, -2, "a", "b", "c")
probe("select past the end", select, 4, "a")
probe("select before the start", select, -3, "a")
probe("tonumber in a base", tonumber, " -Zz ", 36)
probe("tonumber with a foreign digit", tonumber, "8", 8)
probe("tonumber of a number in a base", tonumber, 10, 10)
probe("tonumber of a hexadecimal float", tonumber, "0x.8p1")
probe("tonumber with a zero byte", tonumber, "1\0")
probe("tostring through a number", tostring, setmetatable({}, { __tostring = function() return 1 end }))
probe("a named type", rawlen, io.stdout)
probe("a protected metatable", setmetatable, setmetatable({}, { __metatable = false }), {})
probe("assert without a message", assert, false)
probe("error with a number", error, 1, 2)
probe("next after a foreign key", next, {}, "absent")
probe("an unknown option", collectgarbage, "everything")

local function pieces(...)
  local list = { ... }
  return function() return table.remove(list, 1) end
end
probe("load from pieces", load(pieces("return ", 4, "2")))
probe("load up to an empty piece", load(pieces("return 1", "", "0")))
probe("load in another mode", load, pieces "return", "=text", "b")
probe("a chunk's name ends at a zero", function() return debug.getinfo(load("return", "=a\0b")).source end)
probe("a reader's error meets the handler", xpcall, load, string.upper, function() error("spent", 0) end)
probe("and so does a bad piece", xpcall, load, string.upper, pieces {})
probe("a reader cannot yield", coroutine.wrap(load), coroutine.yield)

local registry = debug.getregistry()
registry[2] = { answer = 42 }
local literal, assembled = load "return answer", load(pieces("return ", "answer"))
registry[2] = _G
probe("chunks get the registry's globals", function() return literal(), assembled() end)
