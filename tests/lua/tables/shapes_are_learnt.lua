-- One constructor serves several classes, and keys come from data. No shape changes what a table holds.
local function class(init)
  local methods = {}
  methods.__index = methods
  return function(...)
    local object = setmetatable({}, methods)
    init(object, ...)
    return object
  end
end
local point = class(function(self, x) self.x, self.y = x, -x end)
local person = class(function(self, n) self.name, self.age, self.town, self.job = "p" .. n, n, "here", n % 2 == 0 or nil end)

local function describe(object)
  local keys = {}
  for key, value in pairs(object) do keys[#keys + 1] = key .. "=" .. tostring(value) end
  table.sort(keys)
  return table.concat(keys, " ")
end

local names, length = { "id", "name", "email", "__len", "x" }, 0
for i = 1, 1200 do
  local p, q, record = point(i), person(i), {}
  record[names[i > 600 and i % 5 + 1 or 1]] = i
  if i > 900 then p.z, p.x = i, nil end
  local text = describe(p) .. ";" .. describe(q) .. ";" .. describe(record)
  length = length + #text + (record.id or 0) + (p.x or 0)
  if i % 199 == 0 then print(text) end
end
print(length)
