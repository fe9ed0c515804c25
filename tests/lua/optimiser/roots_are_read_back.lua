-- After a call, and at an exit, values come from the frame. Its registers are reused, swapped and shared.
local function touch(...) collectgarbage("step"); return (select(select("#", ...), ...)) end
local opaque = {touch = touch}

local function rotate(a, b, c, n)
  for _ = 1, n do
    opaque.touch(a)
    a, b, c = b, c, a
    local same, again = a, a
    opaque.touch(same, again)
    if same.n + again.n > 1e9 then break end
  end
  return a.n + b.n * 10 + c.n * 100
end

local function inner(x, y) opaque.touch(y); return x.n * y.n, x, y end
local function outer(p, q)
  local first, r, s = inner(p, q)
  local second = inner(s, r)
  return first + second + p.n - q.n
end

local one, two, three = {n = 1}, {n = 2}, {n = 3}
for i = 1, 400 do
  if i == 200 then two.n = 2.5 end
  if i == 300 then three.n = "3" end
  local a, b = rotate(one, two, three, i % 5), outer(i % 2 == 0 and two or three, {n = i})
  if i % 100 <= 1 then print(i, a, b) end
end

-- A bet that takes the place of a guard, after an inlined iterator that has stored something.
local function counter(limit)
  local seen = 0
  return function(box) seen = seen + 1; if seen <= limit then return seen, box end end
end
local box, total = {width = tonumber("3"), height = tonumber("4")}, 0
for i, b in counter(3000), box do
  total = total + i * b.width + b.height
  if i == 1000 then box.width = 0.5 elseif i == 2000 then box.width, box.height = 2, "1" end
  if i % 1000 == 0 then print(total) end
end
-- specialised: rotate, outer
