-- A key that a traversal clears and sets again is visited once, wherever it lives and whenever the collector runs.
local function range(first, last, step, value)
  local t = {}
  for key = first, last, step do t[key] = value end
  return t
end

local function keyed(make)
  local t = {}
  for index = 1, 8 do t[make(index)] = index end
  return t
end

local function gapped()
  local t = range(1, 100, 1, "value")
  for key = 3, 99 do t[key] = nil end
  return t
end

local makers = {
  function() return range(1, 3, 1, "value") end,
  function() return range(1, 40, 1, 0.5) end,
  function() return range(2, 80, 2, true) end,
  function() return range(540, 500, -1, 1) end,
  function() return range(100, 900, 100, 1) end,
  function() return { nil, nil, nil, 4 } end,
  gapped,
  function() return keyed(function(index) return "key" .. index end) end,
  function() return keyed(function(index) return ("key"):rep(20) .. index end) end,
  function() return keyed(function() return {} end) end,
  function() return setmetatable(keyed(function(index) return "key" .. index end), { __mode = "kv" }) end,
}

local function visits(t, keeps)
  local count = 0
  for key, value in pairs(t) do
    count = count + 1
    assert(count < 1000, "the traversal goes round")
    t[key] = nil
    if count % 4 == 1 then collectgarbage() end
    if keeps(key) then t[key] = value end
  end
  return count
end

for _, make in ipairs(makers) do
  local t, last = make()
  for key in pairs(t) do last = key end
  print(visits(make(), function() return true end), visits(t, function(key) return key == last end), next(t) == last)
end
