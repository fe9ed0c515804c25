-- Metamethods that reach a class only under computed keys are not foreseen, and must still run.
local function extend(base, events)
  local class = {}
  for key, value in pairs(base) do class[key] = value end
  for event, handler in pairs(events or {}) do class["__" .. event] = handler end
  class.__index = class
  return class
end

local function new(class, size) return setmetatable({size, size + 1, size = size}, class) end

local finalised, stored = 0, 0
local Plain = extend {}
local Fancy = extend(Plain, {
  add = function(a, b) return a.size + b.size end,
  len = function() return 7 end,
  eq = function() return true end,
  pairs = function(self) return ipairs {self.size} end,
  newindex = function(_, _, value) stored = stored + value end,
  gc = function() finalised = finalised + 1 end,
})

local function total(classes)
  local sum, last = 0, 0
  for i = 1, 2000 do
    local class = classes[i > 1000 and 2 or 1]
    local a, b = new(class, i), new(class, 1)
    a.extra = 1
    for _, value in pairs(a) do sum = sum + value end
    sum = sum + #a + (a == b and 1 or 0) + (class == Plain and 0 or a + b)
    last = last * last / 4 + 0.25
  end
  return sum, last
end

print(total {Plain, extend(Fancy)})
collectgarbage()
collectgarbage()
print(finalised, stored)

-- A float sum that starts as an integer, and stays one where nothing is added.
local function add_up(list, first, last)
  local sum, product = 0, 1
  for i = first, last do
    sum = sum + list[i]
    product = product * product + sum * 0
  end
  return sum, product
end
local halves, mixed = {}, {}
for i = 1, 100 do halves[i], mixed[i] = i / 2, i < 50 and i or i / 2 end
for _, list in ipairs {halves, mixed} do
  for _, last in ipairs {0, 1, 2, 49, 50, 100} do print(add_up(list, 1, last)) end
end
-- specialised: loop 26, new, add_up
