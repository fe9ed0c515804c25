-- flags: -O0
-- Lists of every kind of element against a model with string keys, which are cleared and set again.
local seed = 7
local function random(n)
  seed = seed * 16807 % 2147483647
  return seed % n + 1
end

local kinds = {
  function(i) return i end,
  function(i) return i + 0.5 end,
  function(i) return i % 2 == 0 end,
  function(i) return "s" .. i end,
  function(i) return {i} end,
}

local list, model, make, head
local function get(key) return model["k" .. key] end
local function note(key, value) model["k" .. key] = value end
local function set(key, value) list[key] = value; note(key, value) end

local function size_of(t)
  local size = 0
  for _ in pairs(t) do size = size + 1 end
  return size
end

local changes = {
  function() for i = random(5) - 2, random(90) do set(i, make(i)) end end,
  function() for i = random(120), random(3) - 1, -1 do set(i, make(i)) end end,
  function() for i = head, head + random(60) do set(i, nil); head = i end end,
  function() for i = 1, random(200) do set(head + 40, make(i)); set(head, nil); head = head + 1 end end,
  function() set(random(300) - 20, kinds[random(5)](head)) end,
  function() make = kinds[random(5)] end,
  function()
    local stride = random(9)
    for i = 1, 40 do set(i * stride, make(i)) end
  end,
  function()
    local length = #list
    assert((length == 0 or get(length) ~= nil) and get(length + 1) == nil)
    local position, value = random(length + 1), make(length)
    table.insert(list, position, value)
    for i = length, position, -1 do note(i + 1, get(i)) end
    note(position, value)
  end,
  function()
    local from, count, to, copy = random(80) - 5, random(60), random(150) - 5, {}
    table.move(list, from, from + count, to)
    for i = 0, count do copy[i] = get(from + i) end
    for i = 0, count do note(to + i, copy[i]) end
  end,
  function()
    local seen, size = {}, size_of(model)
    for key, value in pairs(list) do
      assert(not seen[key])
      seen[key] = true
      local choice = random(6)
      if choice <= 2 then set(key, nil) end
      if choice == 2 then set(key, value) elseif choice == 3 then set(key, kinds[random(5)](key)) end
    end
    assert(size_of(seen) == size)
  end,
}

for _ = 1, 60 do
  list, model, make, head = {}, {}, kinds[random(5)], 1
  for _ = 1, 30 do
    changes[random(#changes)]()
    for key, value in pairs(list) do assert(get(key) == value and list[key] == value) end
    assert(size_of(list) == size_of(model))
  end
end
print("agree")
