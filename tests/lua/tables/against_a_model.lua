-- The table library, `next`, `#` and raw access, against a model. The model keeps key `k` under `k + 0.5`, so
-- it never has an array part. Whatever border `#` gives, the library must act on that one.
local seed = 1
local function random(low, high)
  seed = seed * 48271 % 2147483647
  return low + seed % (high - low + 1)
end

local subject, model, make

local function get(key) return model[key + 0.5] end
local function put(key, value) model[key + 0.5] = value end
local function set(key, value)
  if random(1, 4) == 1 then rawset(subject, key, value) else subject[key] = value end
  put(key, value)
end
local function same(a, b) return a == b and math.type(a) == math.type(b) end

local function border()
  local length = #subject
  assert(length == rawlen(subject), "two lengths")
  assert((length == 0 or get(length) ~= nil) and get(length + 1) == nil, "not a border")
  return length
end

local function model_count()
  local count = 0
  for _ in pairs(model) do count = count + 1 end
  return count
end

local function check_traversal(iterate, visit)
  local seen, left = {}, model_count()
  for key, value in iterate(subject) do
    assert(math.type(key) == "integer" and same(value, get(key)), "a wrong pair")
    assert(not seen[key + 0.5], "a key came twice")
    seen[key + 0.5], left = true, left - 1
    visit(key, value)
  end
  assert(left == 0, "keys were missed")
end

local function by_next(t) return function(_, key) return next(t, key) end end
local function nothing() end

local function check_everything()
  for key, value in pairs(model) do
    assert(same(subject[key - 0.5], value) and same(rawget(subject, math.floor(key)), value), "a lost key")
  end
  check_traversal(pairs, nothing)
  check_traversal(by_next, nothing)
  local last = 0
  for index in ipairs(subject) do last = index end
  for index = 1, last do assert(get(index) ~= nil, "ipairs passed a hole") end
  assert(get(last + 1) == nil, "ipairs stopped early")
  border()
end

-- What the values are. Some kinds are unboxed, and the last two spoil that now and then.
local kinds = {
  { "integers", function() return random(-99, 99) end },
  { "floats", function() return random(-99, 99) / 4 end },
  { "booleans", function() return random(0, 1) == 1 end },
  { "strings", function() return "s" .. random(1, 40) end },
  { "mostly integers", function() return random(1, 90) > 1 and random(0, 9) or 1.0 end },
  { "mostly booleans", function() return random(1, 90) > 1 or {} end },
}

local function fill(first, last, step)
  for key = first, last, step or 1 do set(key, make()) end
end
local function clear(first, last, step)
  for key = first, last, step or 1 do set(key, nil) end
end
local function queue(first, width, turns, step)
  fill(first, first + step * (width - 1), step)
  for key = first, first + step * turns, step do
    set(key + step * width, make())
    set(key, nil)
    assert(next(subject) ~= nil, "a queue seems empty")
  end
end

-- Where a table starts from. Sizes lie about the powers of two, where the array part moves.
local starts = {
  function() end,
  function(n) fill(1, n) end,
  function(n) fill(0, n) end,
  function(n) fill(2, n) end,
  function(n) fill(n, 1, -1) end,
  function(n) fill(n, n // 3, -1) end,
  function(n) fill(n, -n, -1) end,
  function(n) fill(-1, -n, -1) end,
  function(n) fill(n, 4 * n) end,
  function(n) fill(1000, 1000 + n) end,
  function(n) fill(1 << 40, (1 << 40) + n) end,
  function(n) fill(3, 3 * n, 3) end,
  function(n) fill(7, 7 * n, 7) end,
  function(n) for _ = 1, 2 * n do set(random(1, n), make()) end end,
  function(n) fill(1, n) clear(1, n - 3) end,
  function(n) fill(1, n) clear(3, n - 1) end,
  function(n) fill(1, n) clear(3, n) fill(n - 1, n) end,
  function(n) fill(1, n) clear(1, n) end,
  function(n) fill(1, n) clear(2, n - 1, 2) end,
  function(n) queue(1, n // 4, 2 * n, 1) end,
  function(n) queue(n, 20, 2 * n, -1) end,
  function(n)
    for key = 1, n do put(key, random(1, 20) > 1 and make() or nil) end
    local items = {}
    for key = 1, n do items[key] = get(key) end
    subject = { table.unpack(items, 1, n) }
  end,
}
local sizes = { 4, 16, 17, 32, 33, 64, 127, 128 }

local function some_key()
  local near = random(1, 3) == 1 and next(subject) or border()
  return random(1, 4) == 1 and random(-3, 280) or near + random(-2, 12)
end

local function move_in_model(first, last, to)
  local moved = {}
  for key = first, last do moved[key + 0.5] = get(key) end
  for key = first, last do put(key - first + to, moved[key + 0.5]) end
end

local function is_orderable(length)
  for key = 1, length do
    if type(get(key)) ~= type(get(1)) or not (math.type(get(key)) or type(get(key)) == "string") then return false end
  end
  return true
end

local operations = {
  function() set(some_key(), make()) end,
  function() set(some_key(), nil) end,
  function() local key = some_key() fill(key, key + random(-20, 20), random(0, 1) * 2 - 1) end,
  function() local key = some_key() clear(key - random(0, 40), key) end,
  function()
    local value = make()
    put(border() + 1, value)
    table.insert(subject, value)
  end,
  function()
    local length, value = border(), make()
    local position = random(1, length + 1)
    move_in_model(position, length, position + 1)
    put(position, value)
    table.insert(subject, position, value)
  end,
  function()
    local length = border()
    assert(same(table.remove(subject), get(length)), "a wrong last element")
    put(length, nil)
  end,
  function()
    local length = border()
    local position = random(1, length + 1)
    assert(same(table.remove(subject, position), get(position)), "a wrong removed element")
    move_in_model(position + 1, length, position)
    put(math.max(position, length), nil)
  end,
  function()
    local first, count, to = some_key() - 9, random(0, 9), some_key() - 9
    move_in_model(first, first + count, to)
    table.move(subject, first, first + count, to)
  end,
  function()
    local other, to = {}, some_key() - 20
    for key = 1, 20 do
      other[key] = make()
      put(to + key - 1, other[key])
    end
    table.move(other, 1, 20, to, subject)
  end,
  function()
    local first = some_key() - 9
    local packed = table.pack(table.unpack(subject, first, first + 17))
    for index = 1, packed.n do assert(same(packed[index], get(first + index - 1)), "a wrong unpacked element") end
    assert(packed.n == 18 and select("#", table.unpack(subject)) == border(), "a wrong number unpacked")
  end,
  function()
    local last = border()
    local first, expected = math.max(1, last - 5), ""
    for key = first, last do
      expected = expected and (math.type(get(key)) or type(get(key)) == "string") and expected .. get(key) .. ","
    end
    local is_ok, joined = pcall(table.concat, subject, ",", first)
    assert(is_ok == (expected and true or false) and (not is_ok or joined == expected:sub(1, -2)), "a wrong join")
  end,
  function()
    local length = border()
    if not is_orderable(length) then return end
    local is_descending, counts = random(0, 1) == 1, {}
    table.sort(subject, is_descending and function(a, b) return a > b end or nil)
    for key = 1, length do counts[get(key)] = (counts[get(key)] or 0) + 1 end
    for key = 1, length do
      local value, before = subject[key], subject[math.max(1, key - 1)]
      counts[value] = counts[value] - 1
      assert(counts[value] >= 0 and (value == before or (value < before) == is_descending), "not sorted")
      put(key, value)
    end
  end,
  function()
    local share = random(1, 3)
    check_traversal(random(0, 1) == 1 and pairs or by_next, function(key)
      set(key, nil)
      if random(1, 3) <= share then set(key, make()) end
    end)
  end,
  function()
    local last
    for key in pairs(subject) do last = key end
    check_traversal(random(0, 1) == 1 and pairs or by_next, function(key, value)
      set(key, nil)
      if key == last then set(key, value) end
    end)
  end,
}

local rounds = tonumber(arg[1]) or 1
for _, kind in ipairs(kinds) do
  make = kind[2]
  local tables = 0
  for _ = 1, rounds do
    for _, start in ipairs(starts) do
      for _ = 1, 3 do
        subject, model = {}, {}
        start(sizes[random(1, #sizes)])
        for _ = 1, 8 do
          operations[random(1, #operations)]()
          check_everything()
        end
        tables = tables + 1
      end
    end
  end
  print(kind[1], tables)
end
