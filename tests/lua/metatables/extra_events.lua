-- flags: --enable same-eq,iterator,usedindex
-- The events of other Luas. No reference interpreter has them all, so the checks are assertions.

-- `__eq` needs the same handler on both sides.
local function always() return true end
local a, b = setmetatable({}, { __eq = always }), setmetatable({}, { __eq = always })
assert(a == b and b == a)
assert(a ~= {} and {} ~= a)
assert(a ~= setmetatable({}, { __eq = function() return true end }))

-- `__usedindex` takes keys that hold a value, `__newindex` the others.
local log = {}
local function logger(name)
  return function(_, key, value) log[#log + 1] = ("%s %s=%s"):format(name, key, value) end
end
local guarded = setmetatable({ 1, off = false }, { __usedindex = logger("used"), __newindex = logger("new") })
guarded[1], guarded.off = nil, true
guarded[2] = 2
guarded.other = 3
table.sort(log)
assert(table.concat(log, ", ") == "new 2=2, new other=3, used 1=nil, used off=true")
assert(guarded[1] == 1 and guarded.off == false)

local behind = setmetatable({ x = 0 }, { __usedindex = logger("behind") })
local front = setmetatable({ x = 0, y = 0 }, { __usedindex = behind })
front.x = 1
front.y = 2
front.z = 3
assert(log[#log] == "behind x=1" and behind.y == 2 and front.y == 0 and front.z == 3)

local list = setmetatable({ "b", "a" }, { __usedindex = logger("library") })
table.move(list, 1, 1, 2)
assert(log[#log] == "library 2=b")

-- `__iterator` gives the loop's three values, and wins over `__call`.
local function collect(...)
  local values = {}
  for value in ... do values[#values + 1] = tostring(value) end
  return table.concat(values, " ")
end
local function count_up(last, current)
  if current < last then return current + 1 end
end
local range = setmetatable({}, {
  __iterator = function(_, last, first) return count_up, last, first - 1 end,
  __call = error,
})
assert(collect(range, 4, 2) == "2 3 4")
assert(collect(setmetatable({}, { __call = function(_, ...) return count_up(...) end }), 2, 0) == "1 2")
assert(collect({ "x", false, "z" }) == "x false z")
assert(collect({ key = "value" }) == "value")
assert(not pcall(collect, 1))

local pausing = setmetatable({}, { __iterator = function() return count_up, coroutine.yield(), 0 end })
local run = coroutine.wrap(collect)
run(pausing)
assert(run(3) == "1 2 3")
