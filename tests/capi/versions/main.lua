-- Prints what probe.c gets from the API.
local probe = require "probe"
print(rawget(_G, "probe") == probe)

for _, number in ipairs { 3, -2.5, 1e15, 2 ^ 53, "0x10" } do print(probe.numbers(number)) end
print(1 / select(2, probe.numbers(-1 / math.huge)), probe.checked_integer(2 ^ 53) - 2 ^ 53)
print(pcall(function() return (probe.checked_integer(1.5)) end))
print(pcall(function() return (probe.checked_integer(probe.box {})) end))

print(probe.shuffle("a", "b", "c", "d", "e"))
local list = setmetatable({}, { kind = "list" })
print(probe.element(list, -3, "x"))
print(list[-3], probe.through_registry "kept", rawget(_G, "from_c"))
local count = probe.counter(5, 100)
print(count(), count())

for _, case in ipairs { { "ab", 2 }, { 12, 5000 }, { ("x"):rep(9000), 3 } } do
  local text, slots, height = probe["repeat"](case[1], case[2])
  local sum = 0
  for index = 1, #text do sum = (sum * 31 + text:byte(index)) % 1000003 end
  print(#text, sum, slots, height)
end

local box, held = probe.box(list)
print(held == list, getmetatable(box).__name)
print(probe.protected_call(tostring, error))
print(probe.collector())

local function show(level)
  local info = probe.describe_level(level)
  -- LuaJIT alone gives a main chunk a last line.
  if info.what == "main" then info.last = 0 end
  print(info.what, info.name, info.file, info.line, info.first, info.last, info.guard, info.tail, info.parameters)
end
local function inner(level, _)
  show(level)
end
local function by_tail_call(level) return inner(level) end
for level = 0, 2 do inner(level) end
by_tail_call(3)
print(probe.describe_level(50))

local thread = coroutine.create(function(...)
  print(probe.suspend(...))
  return "done", coroutine.yield()
end)
print(probe.resume(thread, 1, 2))
print(probe.resume(thread, 3))
print(probe.resume(thread, 4))
print(coroutine.wrap(function() return pcall(probe.suspend, "through pcall") end)())

if probe.confine then
  print(probe.own_environment())
  local function read() return place end
  print(probe.confine(read, { place = "inside" }), read(), (probe.confine(1, {})))
  print(probe.compare(10, 200))
  local root = { a = { b = 1 } }
  print(probe.find_table(root, "a.c.d"), type(root.a.c.d), probe.find_table(root, "a.b.e"))
  local file = io.tmpfile()
  print(probe.file_state(file), file:close(), probe.file_state(file))
else
  local task = coroutine.wrap(function()
    print(probe.yield_and_go_on("stays", "goes"))
    print(probe.protect_and_go_on(function() return coroutine.yield "paused" end))
    print(probe.protect_and_go_on(function() error("failed", 0) end))
    print(probe.protect_and_go_on(function() return "at once" end))
  end)
  print(task(), task "back")
  task "again"
  print(probe.arithmetic(7, 2))
  print(probe.arithmetic(0, -3))
  print(probe.arithmetic(2 ^ 40, "2"))
  print(probe.main_thread() == coroutine.running())
end

if probe.scratch_file then
  local file = probe.scratch_file()
  print(io.type(file), file:write "text", file:seek "set", file:read "*a", file:close(), io.type(file))
end
if probe.extras then print(probe.extras "1.5") end
if probe.as_unsigned then print(probe.as_unsigned(-1), probe.as_unsigned(2 ^ 32 + 6.7)) end
if probe.external then
  print(probe.external(0.1), coroutine.resume(coroutine.create(function() probe.close_self() error "goes on" end)))
end
