-- Loops over unboxed lists, and numbers of either kind, where each bet fails in turn.
local function filled(first, last, value_of)
  local list = {}
  for i = first, last do list[i] = value_of(i) end
  return list
end

local function blend(target, source, first, last, shift)
  for i = first, last do target[i] = target[i] + source[i + shift] * 0.5 end
  local sum = 0
  for i = first, last do sum = sum + target[i] end
  return sum
end

local function floats(i) return i + 0.25 end
for _ = 1, 3 do
  local a, b = filled(1, 40, floats), filled(1, 50, floats)
  print(blend(a, b, 1, 40, 10), blend(a, a, 2, 40, -1))
  print(pcall(function() return blend(a, b, 1, 40, 11) end))
  print(a[39], a[40], blend(filled(0, 30, floats), filled(0, 30, floats), 0, 30, 0))
  b[20] = 7
  print(blend(a, b, 1, 40, 0), blend(filled(1, 40, math.tointeger), b, 1, 40, 0))
  print(blend(a, setmetatable(filled(1, 20, floats), { __index = rawlen }), 1, 40, 0))
end

local function feed(size, step)
  local lanes, last = 977, nil
  for position = 1, size, step do
    for round = 1, 20 do lanes = (lanes << 7 ~ lanes >> 57) ~ round end
    last = position
  end
  return lanes, last
end
for _, step in ipairs { "3", "3.0", "2.5", "-1", "-1.0" } do print(feed(10, tonumber(step))) end

local function sieve(flags, limit)
  local count = 0
  for i = 2, limit do
    if flags[i] then
      count = count + 1
      for multiple = i + i, limit, i do flags[multiple] = false end
    end
  end
  return count
end
local holed = filled(1, 100, function() return true end)
holed[50], holed[53] = nil, nil
print(sieve(setmetatable(holed, { __newindex = function(_, key) print("absent", key) end }), 100))

local function ackermann(m, n)
  if m == 0 then return n + 1 end
  if n == 0 then return ackermann(m - 1, 1) end
  return ackermann(m - 1, (ackermann(m, n - 1)))
end
for _, n in ipairs { "3", "3.0" } do print(ackermann(2, tonumber(n)), ackermann(0, tonumber(n))) end
-- specialised: blend, feed, ackermann
