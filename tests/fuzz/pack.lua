-- Input: a format and its values, which are numbers where they read as such. The lines are also unpacked as data.

local function check_packing(format, ...)
  local ok, packed = pcall(string.pack, format, ...)
  if not ok then return end
  local is_fixed, size = pcall(string.packsize, format)
  assert(not is_fixed or size == #packed, "packsize is not the size")
  local values = { string.unpack(format, packed) }
  assert(table.remove(values) == #packed + 1, "unpack stops elsewhere than pack")
  assert(string.pack(format, table.unpack(values)) == packed, "unpacked values pack differently")
end

local function check_unpacking(format, data, start)
  local results = { pcall(string.unpack, format, data, start) }
  if not results[1] then return end
  local stop = results[#results]
  assert(start <= stop and stop <= #data + 1, "unpack reads outside the data")
  local is_fixed, size = pcall(string.packsize, format)
  assert(start > 1 or not is_fixed or stop == size + 1, "unpack reads another size than packsize")
end

return function(format, ...)
  local values = { ... }
  local data = table.concat(values, "\n")
  for start = 1, 3 do check_unpacking(format, data, start) end
  -- Padding to a huge size would only fill the memory.
  if format:find("%d%d%d%d%d") then return end
  for index, line in ipairs(values) do values[index] = tonumber(line) or line end
  check_packing(format, table.unpack(values))
end
