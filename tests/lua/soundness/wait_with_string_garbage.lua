-- Makes garbage until a finaliser has run. Without the bound on i, this never ends.
local done = false
local function arm() setmetatable({}, {__gc = function() done = true end}) end
arm()
local i = 0
repeat
  i = i + 1
  local garbage = "item " .. i
until done or i == 100000000
print("finalised:", done)
-- specialised: loop 7
