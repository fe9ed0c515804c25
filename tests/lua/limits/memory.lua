-- Memory stays flat in a long run, and keys with a pattern do not make a table quadratic.
local function stays_flat(name, step)
  local peak = 0
  for i = 1, 400000 do
    step(i)
    if i % 1000 == 0 then peak = math.max(peak, collectgarbage("count")) end
  end
  print(name, peak < 8 * 1024)
end

local queue = {}
stays_flat("queue", function(i) queue[i], queue[i - 100] = { i }, nil end)
local recent = {}
stays_flat("cache", function(i) recent["key" .. i], recent["key" .. i - 1000] = i, nil end)
local notes = setmetatable({}, { __mode = "k" })
stays_flat("weak keys", function(i) notes[{}] = i end)
local mortal = { __gc = function() end }
stays_flat("finalisers", function(i)
  queue[i % 100] = i % 4 == 0 and setmetatable({}, mortal) or nil
end)
stays_flat("abandoned coroutines", function(i)
  if i % 10 == 0 then coroutine.wrap(coroutine.yield)() end
end)

print(pcall(string.rep, "x", 1 << 50))

local function holds_all(name, key_of)
  local t, found = {}, 0
  for i = 1, 5000 do t[key_of(i)] = i end
  for i = 1, 5000 do found = found + (t[key_of(i)] == i and 1 or 0) end
  print(name, found)
end
holds_all("high bits", function(i) return i << 40 end)
holds_all("multiples", function(i) return i * 8191 end)
holds_all("near floats", function(i) return 1 + i * 2 ^ -52 end)
holds_all("long strings", function(i) return ("x"):rep(200) .. i .. ("x"):rep(200) end)
