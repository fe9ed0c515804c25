-- heavy
-- Tables change between the steps of a cycle, in ways that store no reference to what they keep.
local ballast = {}
for i = 1, 100000 do ballast[i] = {i} end
collectgarbage("incremental")
collectgarbage("stop")

local function step() return collectgarbage("step", 16) end
local function weak_list() return setmetatable({}, {__mode = "v"}) end

-- Keys are cleared when the cycle passes, and come back with values that are no objects.
local lost = 0
for delay = 1, 40, 3 do
  local witnesses, set, names = weak_list(), {}, {}
  for i = 1, 20 do
    local key = {id = i}
    witnesses[i], set[key], names["name " .. i] = key, true, i
  end
  collectgarbage()
  for key in pairs(set) do set[key] = nil end
  for name in pairs(names) do names[name] = nil end
  for _ = 1, delay do step() end
  for _, key in pairs(witnesses) do set[key] = true end
  for i = 1, 20 do names["name " .. i] = i end
  repeat until step()
  for key in pairs(set) do
    if witnesses[key.id] ~= key then lost = lost + 1 end
  end
  for i = 1, 20 do
    if names["name " .. i] ~= i then lost = lost + 1 end
  end
end
print("keys lost", lost)

-- A queue moves on to a key that was set far ahead of it, while the cycle is half way through its table.
lost = 0
local size <const> = 65536
for delay = 1, 40, 3 do
  local witnesses, queue = weak_list(), {}
  for i = 1, size do queue[size + i] = i end
  for i = 1, 60000 do queue[i + 0.5] = i end
  for i = 1, 50 do
    local item = {}
    witnesses[i], queue[2 * size + 1000 + 2 * i] = item, item
  end
  collectgarbage()
  for _ = 1, delay do step() end
  for i = 1, 1200 do
    queue[size + i] = nil
    if queue[2 * size + i] == nil then queue[2 * size + i] = i end
  end
  repeat until step()
  for i = 1, 50 do
    if witnesses[i] ~= queue[2 * size + 1000 + 2 * i] then lost = lost + 1 end
  end
end
print("elements lost", lost, #ballast)
