-- Whatever holds an object in a variable that is in scope keeps it, though nothing reads it again.
local seen = setmetatable({}, {["__" .. string.lower "MODE"] = "v"})
local collect = _G[("collect"):lower() .. "garbage"]
local function watched(key) local object = {} seen[key] = object return object end
local function has(key) collect() return seen[key] ~= nil end

local function parameter(_, key) local found = has(key) return found end
local function on_one_path(key, flag)
  local held = 0
  if flag then held = watched(key) end
  local found = has(key)
  return found
end
local function inside_virtual_table(key)
  local box = {inner = {watched(key), watched(-key)}}
  local found = has(key) and has(-key)
  return found
end
local function inside_virtual_closure(key)
  local getter
  do
    local held = watched(key)
    getter = function() return held end
  end
  local found = has(key)
  return found
end
local function from_earlier_round(key)
  local previous, count = nil, 0
  for round = 1, 3 do
    if round > 1 and has(key) then count = count + 1 end
    previous = watched(key)
  end
  return count == 2
end
local function enrol(object, key) seen[key] = object end
local function escapes_in_inlined_callee(key)
  local object = {}
  enrol(object, key)
  local found = has(key)
  return found
end
local function overwritten(key)
  local held = watched(key)
  held = key
  local found = has(key)
  return not found
end
local function out_of_scope(key)
  do local _ = watched(key) end
  local a, b, c = 1, 2, 3
  local found = has(key)
  return not found
end

local counts = {0, 0, 0, 0, 0, 0, 0, 0}
local function count(index, truth) if truth then counts[index] = counts[index] + 1 end end
for key = 1, 20 do
  count(1, parameter(watched(key), key))
  count(2, on_one_path(key, key % 2 == 0))
  count(3, inside_virtual_table(key))
  count(4, inside_virtual_closure(key))
  count(5, from_earlier_round(key))
  count(6, escapes_in_inlined_callee(key))
  count(7, overwritten(key))
  count(8, out_of_scope(key))
end
print(table.concat(counts, " "))

-- A loop that runs in the frame of generic code lets go of what it overwrites.
local held, released = watched "outer", 0
for round = 1, 4 do
  if round == 3 then held = round end
  if not has "outer" then released = released + 1 end
end
print(released)

-- A table that was never made still becomes weak with its metatable.
local function becomes_weak(class)
  local holder = setmetatable({}, class)
  holder.item = watched "item"
  class["__" .. string.lower "MODE"] = "v"
  collect()
  return holder.item == nil
end
local cleared = 0
for _ = 1, 5 do if becomes_weak {} then cleared = cleared + 1 end end
print(cleared)
-- specialised: parameter, on_one_path, inside_virtual_table, inside_virtual_closure, from_earlier_round, becomes_weak
