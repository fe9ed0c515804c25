-- The pair is never made, but the collector hears of it.
local function pair(a, b) return {first = a, second = b} end
local sum = 0
for i = 1, 100 do
  local both = pair(i, 2)
  sum = sum + both.first * both.second
end
print(sum)
