-- Deep recursion works, and runaway recursion is an error that a program can catch and get over.
local function depth(n)
  if n == 0 then return 0 end
  return 1 + depth(n - 1)
end
print(depth(150000), coroutine.wrap(depth)(150000))

local function overflows(name, action)
  local is_ok, problem = pcall(action)
  print(name, is_ok, problem:find("stack overflow") ~= nil, depth(1000))
end

overflows("function", function() return depth(-1) end)
overflows("in a coroutine", coroutine.wrap(function() return depth(-1) end))
overflows("varargs", function()
  local function spread(...) return 1 + spread(...) end
  spread(table.unpack({}, 1, 100))
end)
overflows("__index", function()
  return setmetatable({}, { __index = function(t, key) return t[key] + 1 end }).key
end)
overflows("__tostring", function()
  return tostring(setmetatable({}, { __tostring = function(t) return tostring(t) end }))
end)
overflows("gsub", function()
  local function replace() return (("a"):gsub(".", replace)) end
  replace()
end)
overflows("sort", function()
  local list = { 1, 2 }
  local function compare() table.sort(list, compare) end
  compare()
end)
overflows("pcall", function()
  local function retry() error(select(2, pcall(retry))) end
  retry()
end)
overflows("coroutines", function()
  local function nest() coroutine.wrap(nest)() end
  nest()
end)

print("-- message handlers")
print(xpcall(depth, function() return depth(10) end, -1))
print(xpcall(depth, function() return depth(-1) end, -1))
print(xpcall(error, error))
print(xpcall(error, function(n) return n == 0 and "settled" or error(n - 1) end, 100))

print("-- tail calls take no room")
local bouncer = setmetatable({}, { __call = function(self, n, ...)
  if n == 0 then return ... end
  return self(n - 1, ...)
end })
print(bouncer(3000000, "a", "b"))

print("-- long lists")
print(select("#", (function(...) return ... end)(table.unpack({}, 1, 300000))))
print(pcall(table.unpack, {}, 1, 10000000))
