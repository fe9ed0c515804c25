-- flags: --std 5.2
-- A copy of a function gets the globals only if it has exactly one upvalue.
local first, second = 1, 2
local function one() return first end
local function two() return first, second end
print(load(string.dump(one))() == _G, load(string.dump(two))())
print(load(string.dump(two), "=copy", "b", "given")())

-- A chain of __index may have 100 tables, the first included.
local chain = { x = 1 }
for length = 2, 102 do
  chain = setmetatable({}, { __index = chain })
  local ok, result = pcall(function() return chain.x end)
  if length >= 99 then print(length, ok, ok and result or result:match("loop in gettable")) end
end
