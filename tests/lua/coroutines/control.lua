-- Passing values, yielding from awkward places, failing and closing.
local function closer(name, action)
  return setmetatable({}, { __close = function(_, problem)
    print("closing", name, problem)
    if action then action() end
  end })
end

print("-- any number of values goes in and out")
local relay = coroutine.wrap(function(...)
  local values = table.pack(...)
  while true do values = table.pack(coroutine.yield(values.n, table.unpack(values, 1, values.n))) end
end)
print(relay())
print(relay(nil, false, nil))
print(select("#", relay(table.unpack({}, 1, 5000))))

print("-- statuses")
local outer
outer = coroutine.create(function()
  print(coroutine.status(outer), coroutine.isyieldable(), coroutine.resume(outer))
  coroutine.wrap(function() print(coroutine.status(outer), coroutine.resume(outer)) end)()
end)
print(coroutine.status(outer), coroutine.isyieldable())
coroutine.resume(outer)
print(coroutine.status(outer), coroutine.resume(outer))
print(pcall(coroutine.yield))

print("-- yields cross handlers, iterators and pcall")
local function pause(what) return function() return coroutine.yield(what) end end
local lazy = setmetatable({}, { __index = pause "index", __newindex = pause "newindex", __add = pause "add",
  __concat = pause "concat", __lt = pause "lt", __len = pause "len", __call = pause "call", __close = pause "close" })
local pauses = {}
for what in coroutine.wrap(function()
  local _ <close> = lazy
  lazy.x = lazy.y
  local _ = { lazy + 1, "a" .. lazy, lazy < lazy, #lazy, lazy() }
  for _ in pause "iterator" do end
  pcall(function()
    local _ <close> = lazy
    error("unwinding")
  end)
end) do pauses[#pauses + 1] = what end
print(table.concat(pauses, " "))

print("-- but not the library's callbacks")
coroutine.wrap(function()
  print(pcall(table.sort, { 1, 2 }, coroutine.yield))
  print(pcall(string.gsub, "a", ".", coroutine.yield))
  print(pcall(table.unpack, lazy, 1, 1))
  print(coroutine.isyieldable())
end)()

print("-- deep stacks")
local function dive(depth, action)
  if depth == 0 then return action() end
  return 1 + dive(depth - 1, action)
end
local diver = coroutine.wrap(function()
  for depth = 0, 20000, 4000 do io.write(dive(depth, coroutine.yield), " ") end
  print(pcall(dive, 20000, function() error(coroutine.yield(), 0) end))
end)
for _ = 1, 7 do diver(0) end
diver("from the depths")

print("-- a failed coroutine keeps its frames and its variables")
local failed = coroutine.create(function()
  local _ <close> = closer "pending"
  dive(1, function() local _ = nil + 1 end)
end)
print(coroutine.resume(failed))
collectgarbage()
print(debug.traceback(failed))
print(coroutine.close(failed))
print(coroutine.close(failed))

print("-- closing")
local suspended
suspended = coroutine.create(function()
  local _ <close> = closer("first", function() print(coroutine.running() == suspended, coroutine.isyieldable()) end)
  local _ <close> = closer("second", function() error("replaced", 0) end)
  pcall(function()
    local _ <close> = closer "third"
    dive(5000, coroutine.yield)
  end)
end)
coroutine.resume(suspended)
print(coroutine.close(suspended))
print(coroutine.status(suspended), coroutine.close(coroutine.create(print)))
print(pcall(coroutine.wrap(function()
  local _ <close> = closer "wrapped"
  error(42)
end)))

print("-- results outlast the handlers that close")
print((function()
  local _ <close> = closer("last", function() return collectgarbage(), 8, 9 end)
  return table.unpack { 1, "two" .. #pauses, 3 }
end)())
