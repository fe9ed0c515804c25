-- heavy
-- "__mode" appears only in a constructor that the compiler keeps as data.
local settings = {
  weak = {__mode = "v"},
  sizes = {1,2,3,4,5,6,7,8,9,10,11,12,13,14,15,16,17,18,19,20,21,22,23,24},
}
local registry = setmetatable({}, settings.weak)
local function churn() local t = {} for i = 1, 100000 do t[i] = {i} end return #t end
local function session(id)
  local object = {id = id}      -- in scope, so alive, until the function returns
  registry[id] = object
  churn()
  return registry[id] ~= nil
end
local found = 0
for id = 1, 20 do if session(id) then found = found + 1 end end
print(found)
-- specialised: churn, loop 16
