-- Each function of the library on a coroutine in each state.
local probe = require "probe"

local function examine(state, subject)
  probe(state, function() return coroutine.status(subject), coroutine.isyieldable(subject) end)
  probe("  resume", coroutine.resume, subject, "value")
  probe("  close", coroutine.close, subject)
  probe("  close again", coroutine.close, subject)
end
local function started(body, ...)
  local subject = coroutine.create(body)
  coroutine.resume(subject, ...)
  return subject
end
local function with_failing_variable()
  local _ <close> = setmetatable({}, { __close = function() error("while closing", 0) end })
  error(coroutine.yield(coroutine.yield()), 0)
end

examine("fresh", coroutine.create(coroutine.yield))
examine("suspended", started(with_failing_variable))
examine("finished", started(type, 1))
examine("failed", started(error, "first"))
examine("main", (coroutine.running()))
started(function() started(examine, "normal", (coroutine.running())) end)

local wrapped = coroutine.wrap(with_failing_variable)
for call = 1, 4 do probe("wrapped call " .. call, wrapped, "value") end
probe("yield in the main thread", coroutine.yield)
probe("yield in __tostring", coroutine.wrap(tostring), setmetatable({}, { __tostring = coroutine.yield }))
probe("yield in __pairs", coroutine.wrap(pairs), setmetatable({}, { __pairs = coroutine.yield }))
