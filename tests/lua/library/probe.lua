-- Prints what a call returns or raises. Strings are quoted, so that they differ from numbers.
local function describe(value)
  if type(value) == "string" then
    return '"' .. value:gsub("[%c\128-\255]", function(byte) return "\\" .. byte:byte() end) .. '"'
  end
  return io.type(value) or (("%p"):format(value) == "(null)" and tostring(value) or type(value))
end

return function(label, action, ...)
  local outcome = table.pack(pcall(action, ...))
  local words = { outcome[1] and label .. ":" or label .. " raises" }
  for i = 2, outcome.n do words[i] = describe(outcome[i]) end
  print(table.concat(words, " "))
end
