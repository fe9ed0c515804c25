-- A key that is cleared when a cycle passes its table, and is set again before the cycle ends, stays alive.
-- The ballast makes a cycle take many steps. A table has the last of them to itself in the stress mode.
local ballast = {}
for i = 1, 40 do ballast[i] = ("x"):rep(200000 + i) end
local chain
for _ = 1, 300 do chain = {chain, table.unpack(ballast)} end

local lost = 0
for delay = 0, 12 do
  local witnesses, set, names = setmetatable({}, {__mode = "v"}), {}, {}
  for i = 1, 20 do
    local key = {id = i}
    witnesses[i], set[key], names["name " .. i] = key, true, i
  end
  collectgarbage()
  for key in pairs(set) do set[key] = nil end
  for name in pairs(names) do names[name] = nil end
  for _ = 1, delay do collectgarbage("step") end
  for _, key in pairs(witnesses) do set[key] = true end
  for i = 1, 20 do names["name " .. i] = i end
  repeat until collectgarbage("step")
  for key in pairs(set) do
    if witnesses[key.id] ~= key then lost = lost + 1 end
  end
  for i = 1, 20 do
    if names["name " .. i] ~= i then lost = lost + 1 end
  end
end
print(lost, #chain)
