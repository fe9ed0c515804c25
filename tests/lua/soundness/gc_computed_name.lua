-- heavy
-- A class helper that builds the names of its metamethods.
local function class(events)
  local mt = {}
  for name, handler in pairs(events) do mt["__" .. name] = handler end
  return mt
end
local released = {}
local Lock = class{gc = function(self) released[self.id] = true end}
local function churn() local t = {} for i = 1, 100000 do t[i] = {i} end return #t end
local function critical(id)
  local lock = setmetatable({id = id}, Lock)   -- in scope until the function returns
  churn()
  return released[id]
end
local early = 0
for id = 1, 20 do if critical(id) then early = early + 1 end end
print("finalised while in scope:", early)
-- specialised: loop 5, churn, loop 17
