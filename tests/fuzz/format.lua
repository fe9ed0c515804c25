-- Input: a format and its arguments, which are numbers where they read as such.

local function check_round_trips(value)
  local copy = assert(load("return " .. ("%q"):format(value)))()
  assert(copy == value and math.type(copy) == math.type(value), "%q does not read back")
  assert(("%s"):format(value) == tostring(value), "%s is not tostring")
  if math.type(value) == "integer" then
    assert(tonumber(("%d"):format(value)) == value, "%d does not read back")
    assert(tonumber(("0x%x"):format(value)) == value, "%x does not read back")
  elseif math.type(value) == "float" and math.abs(value) < math.huge then
    assert(tonumber(("%a"):format(value)) == value, "%a does not read back")
    assert(tonumber(("%.16e"):format(value)) == value, "%.16e does not read back")
  end
end

local function check_format(format, ...)
  local ok, text = pcall(string.format, format, ...)
  if ok then
    assert(("<" .. format .. "%%"):format(...) == "<" .. text .. "%", "the text around a format changes it")
  else
    assert(text:find("^bad argument") or text:find("^invalid") or text:find("^specifier"), text)
  end
end

return function(format, ...)
  local values = { ... }
  for index, line in ipairs(values) do
    values[index] = tonumber(line) or line
    check_round_trips(values[index])
  end
  check_format(format, table.unpack(values))
end
