-- heavy
-- A cycle in small steps, while the program moves what it has not reached yet.
local chunks, weak, finalised = {}, setmetatable({}, { __mode = "v" }), 0
local counted = { __gc = function() finalised = finalised + 1 end }
for c = 1, 40 do
  local chunk = {}
  for i = 1, 3000 do chunk[i] = { id = c * 3000 + i, name = "entity" .. c * 3000 + i } end
  chunks[c] = chunk
end
for i = 1, 100 do weak[i] = chunks[1][i] end
local doomed = {}
for i = 1, 50 do doomed[i] = setmetatable({}, counted) end
collectgarbage()
collectgarbage("incremental")
collectgarbage("stop")
doomed = nil

local seed, cycles = 1, 0
while cycles < 3 do
  for _ = 1, 20 do
    seed = seed * 16807 % 2147483647
    local from, to, i, j = chunks[seed % 40 + 1], chunks[seed // 40 % 40 + 1], seed % 3000 + 1, seed // 7 % 3000 + 1
    from[i], to[j] = to[j], from[i]
    from[i].name = "entity" .. from[i].id
  end
  table.insert(chunks[2], table.remove(chunks[2], 1))
  if collectgarbage("step", 8) then cycles = cycles + 1 end
end

local sum, misnamed, kept = 0, 0, 0
for _, chunk in ipairs(chunks) do
  for _, entity in ipairs(chunk) do
    sum = sum + entity.id
    if entity.name ~= "entity" .. entity.id then misnamed = misnamed + 1 end
  end
end
for _ in pairs(weak) do kept = kept + 1 end
print(sum, misnamed, kept, finalised)
