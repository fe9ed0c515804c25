-- Library functions whose callbacks resize or empty the table that they work on, and collect.
local function numbers(count)
  local list = {}
  for index = 1, count do list[index] = count - index end
  return list
end

local function texts(count)
  local list = numbers(count)
  for index = 1, count do list[index] = ("%50d"):format(list[index]) end
  return list
end

local upheavals = {
  function(list) for index = 41, 300 do rawset(list, index, rawget(list, 1) or 0) end end,
  function(list) for index = 1, 40 do rawset(list, index, nil) end end,
  function(list)
    for index = 41, 128 do rawset(list, index, 0) end
    for index = 1, 120 do rawset(list, index, nil) end
    rawset(list, 129, 0)
  end,
  function(list) rawset(list, 30, 0.5) end,
}

local function digest(list)
  local sum = 0
  for index = 1, 301 do sum = (sum * 31 + math.floor(tonumber(rawget(list, index)) or -1)) % 1000003 end
  return sum
end

local uses = {
  function(list, disturb)
    table.sort(list, function(a, b)
      disturb()
      return (tonumber(a) or -1) < (tonumber(b) or -1)
    end)
  end,
  function(list, disturb)
    setmetatable(list, { __len = function() disturb() setmetatable(list, nil) return 35 end })
    table.sort(list)
  end,
  function(list, disturb)
    setmetatable(list, { __len = function() disturb() setmetatable(list, nil) return 40 end })
    table.insert(list, 5, "7")
  end,
  function(list, disturb)
    setmetatable(list, { __len = function() disturb() setmetatable(list, nil) return 40 end })
    return tonumber(table.remove(list, 5))
  end,
  function(list, disturb)
    setmetatable(list, { __newindex = function(_, key, value) disturb() rawset(list, key, value) end })
    table.insert(list, 5, "7")
  end,
  function(list, disturb)
    setmetatable(list, { __newindex = function(_, key, value) disturb() rawset(list, key, value) end })
    table.move(list, 1, 40, 11)
  end,
  function(list, disturb)
    list[20] = nil
    setmetatable(list, { __index = function(_, key) disturb() return key end })
    return #table.concat(list, ("-"):rep(50), 1, 40)
  end,
  function(list, disturb)
    list[20] = nil
    setmetatable(list, { __index = function(_, key) disturb() return key end })
    return digest({ table.unpack(list, 1, 40) })
  end,
  function(list, disturb)
    local index = 0
    return #(("x"):rep(40):gsub(".", function()
      index = index + 1
      if index == 20 then disturb() end
      return list[index]
    end))
  end,
  function(list, disturb)
    local shown = setmetatable({}, { __tostring = function() disturb() return "shown" end })
    return #(("%s"):rep(21)):format(table.concat(list), shown, table.unpack(list, 1, 19))
  end,
  function(list, disturb)
    local function closing()
      local _ <close> = setmetatable({}, { __close = disturb })
      return table.unpack(list, 1, 40)
    end
    return digest({ closing() })
  end,
  function(list, disturb)
    local index = 0
    local chunk = load(function()
      index = index + 1
      if index == 20 then disturb() end
      return index <= 40 and ("total = total + %s;"):format(list[index] or 0) or index == 41 and "return total" or nil
    end, "=pieces", "t", { total = 0 })
    return chunk()
  end,
}

for number, use in ipairs(uses) do
  local outcomes = {}
  for _, make in ipairs({ numbers, texts }) do
    for _, upheaval in ipairs(upheavals) do
      local list, is_done = make(40), false
      local is_ok, result = pcall(use, list, function()
        if is_done then return end
        is_done = true
        upheaval(list)
        collectgarbage()
      end)
      outcomes[#outcomes + 1] = is_ok and tostring(result) .. "/" .. digest(list) or "error"
    end
  end
  print(number, table.concat(outcomes, " "))
end
