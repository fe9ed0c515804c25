-- Inherited fields stay right while the hash parts that hold them move.
local Base, Derived = {}, {}
Base.__index, Derived.__index = Base, Derived
setmetatable(Derived, Base)
local object = setmetatable({}, Derived)
local function look(key) return object[key] end
local wrong = 0
for i = 1, 600 do
  local class = i % 3 == 0 and Derived or Base
  class["key" .. i] = i
  if i % 7 == 0 then class["key" .. i - 3] = nil end
  if i % 5 == 0 then class[i] = i end
  for j = math.max(1, i - 20), i + 1 do
    local key = "key" .. j
    if look(key) ~= (rawget(Derived, key) or rawget(Base, key)) then wrong = wrong + 1 end
  end
  Base.key1 = -i
  if object.key1 ~= -i then wrong = wrong + 1 end
end
print(wrong, object.key1, object.key600, object.key592, object.key601)
