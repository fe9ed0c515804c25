-- The table library, and the order in which it reads and writes through events.
local probe = require "probe"

local function traced(action, ...)
  local items, steps = { 30, 10, 20 }, {}
  local proxy = setmetatable({}, {
    __len = function() return #items end,
    __index = function(_, key) steps[#steps + 1] = "r" .. key return items[key] end,
    __newindex = function(_, key, value) steps[#steps + 1] = "w" .. key items[key] = value end,
  })
  action(proxy, ...)
  return table.concat(steps, " "), table.unpack(items)
end
probe("insert", traced, table.insert, 2, 15)
probe("remove", traced, table.remove, 1)
probe("remove past the end", traced, table.remove, 4)
probe("move up", traced, table.move, 1, 3, 2)
probe("move down", traced, table.move, 2, 3, 1)
probe("sort", traced, table.sort)
probe("concat", traced, table.concat, ",", 2)
probe("unpack", traced, table.unpack, 0)

probe("insert too far", table.insert, {}, 2, "x")
probe("insert nothing", table.insert, {})
probe("concat numbers", table.concat, { 1, 2.0, "c" }, 0)
probe("concat a hole", table.concat, { 1 }, "", 1, 2)
probe("unpack at the last integer", table.unpack, {}, math.maxinteger, math.maxinteger)
probe("unpack too much", table.unpack, {}, math.mininteger, 0)
probe("move around the end", table.move, {}, 1, 2, math.maxinteger)
probe("an order that is none", table.sort, { 1, 2, 3, 4, 5 }, function() return true end)
probe("mixed values", table.sort, { 1, "a" })
probe("an order cannot yield", coroutine.wrap(table.sort), { 1, 2 }, coroutine.yield)
