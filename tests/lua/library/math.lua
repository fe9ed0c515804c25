-- Each case is tried once through the library, and then in a hot loop, where the optimiser expands the call.
local probe = require "probe"

local values = { 0, -0.0, 3, -2.5, 2 ^ 63, -2 ^ 63, math.maxinteger, math.mininteger, 1 / 0, "0x10" }
for _, x in ipairs(values) do
  probe(tostring(x), function()
    local floor, ceiling, size, whole, root
    for _ = 1, 1000 do
      floor, ceiling, size, whole, root = math.floor(x), math.ceil(x), math.abs(x), math.tointeger(x), math.sqrt(x)
    end
    return floor, ceiling, size, whole, root == root and root, math.modf(x)
  end)
  for _, name in ipairs { "floor", "ceil", "abs" } do probe("  " .. name, math[name], x) end
end

probe("the first of equals wins", function() return math.max(1, 1.0), math.min(1.0, 1), math.max(-0.0, 0) end)
probe("integers beyond a float's reach", math.max, 2 ^ 53, (1 << 53) + 1)
probe("a remainder keeps its sign", function() return math.fmod(-7, 2), math.fmod(7, -2.0), math.fmod(1, 1 / 0) end)
probe("the least integer by -1", math.fmod, math.mininteger, -1)
probe("by zero", math.fmod, 1, 0)
probe("exact logarithms", function() return math.log(1 << 29, 2), math.log(1000, 10) end)
probe("unsigned order", math.ult, 1, -1)
probe("a seed", math.randomseed, 42)
probe("its numbers", function() return math.random(0), math.random(10), math.random(-5, 5), math.random() end)
probe("an empty interval", math.random, 2, 1)
