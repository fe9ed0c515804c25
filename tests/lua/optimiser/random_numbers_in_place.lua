-- Each draw happens once and in order, whether its result is used or not, and whichever guard fails after it.
local function draws(bounds, weights)
  local sum = 0
  for i = 1, #bounds do
    math.random()
    sum = sum + math.random() * weights[i] + math.random(6) - math.random(6)
    sum = sum + math.random(bounds[i]) % 1000 + math.random(-3, 3.0) + math.random(0) % 2
    sum = sum + math.random(math.mininteger, math.maxinteger) % 5 + math.random(i, i)
  end
  return sum
end

local function filled(value)
  local list = {}
  for i = 1, 200 do list[i] = value end
  return list
end

for _, odd in ipairs { 7, 7.0, "7", 0, 1, math.maxinteger, -1, 2.5, false } do
  local bounds, weights = filled(100), filled(0.5)
  bounds[120], weights[60] = odd, "2"
  math.randomseed(42)
  local ok, result = pcall(draws, bounds, weights)
  print(odd, ok, ok and result or result:match("%((.*)%)"), math.random(1000000))
end

local function shuffled(list)
  for i = #list, 2, -1 do
    if i == 20 then math.randomseed(7) end
    if i == 10 then math.random = function(most) return most // 2 end end
    local j = math.random(i)
    list[i], list[j] = list[j], list[i]
  end
  return list
end

local cards = {}
for i = 1, 52 do cards[i] = i end
print(table.concat(shuffled(cards), " "))
-- specialised: draws
