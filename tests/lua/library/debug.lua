-- What the debug library shows of functions in an optimised program.
local probe = require "probe"

for _, name in ipairs { "pairs", "ipairs", "type", "pack", "codes", "__add" } do
  local subject = math[name] or table[name] or utf8[name] or getmetatable("")[name] or _G[name]
  probe(name .. " has no upvalues", function()
    return debug.getinfo(subject, "u").nups, debug.upvalueid(subject, 1), debug.setupvalue(subject, 1, false)
  end)
end
collectgarbage()
probe("and they still work", function()
  return pairs {} == next, ipairs {}({ "a" }, 0), math.type(1), table.pack(nil).n, utf8.codes ""("a", 0), "1" + 1
end)
probe("require has one", function()
  return debug.getinfo(require, "u").nups, select(2, debug.getupvalue(require, 1)) == package
end)
probe("a wrapper holds its coroutine", debug.getupvalue, coroutine.wrap(print), 1)

local failed = coroutine.create(function()
  local function inner() error "stop" end
  inner()
end)
coroutine.resume(failed)
probe("a failed coroutine keeps its stack", debug.traceback, failed, "message")
probe("from a level", debug.traceback, failed, nil, 2)
probe("a message that is no text", debug.traceback, {})
probe("a level too deep", debug.getinfo, failed, 3)
probe("an unknown option", debug.getinfo, 1, "X")
probe("a user value that is not there", debug.getuservalue, io.stdout, 1)
