-- A copy of a compiled function has fresh upvalues, whatever the compiler knew about those of the original.
local step = 5
local function double(n) return n * 2 end
local function work(rounds)
  local sum = 0
  for i = 1, rounds do
    if type(step) == "number" then sum = sum + step end
    if double then sum = sum + double(i) end
  end
  return sum, step, double ~= nil
end
local function first_upvalue()
  local seen
  for _ = 1, 100 do seen = step end
  return seen
end

print(work(100))
print(pcall(load(string.dump(work)), 100))
print(first_upvalue(), load(string.dump(first_upvalue))() == _G)

local copy = load(string.dump(function(a) return a.b end, true))
print(copy { b = 1 }, pcall(copy))
print(load(string.dump(work):sub(1, -2), "=cut"))
print(load(string.dump(work), "=dump", "t"))
