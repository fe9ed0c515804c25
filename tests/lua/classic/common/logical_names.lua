-- What an error calls the value of `and` and `or`, in every way to join three operands.
local operands = { "a", "g", "t.x", "a == 1", "not a", "true", "nil" }
local shapes = { "%s ? %s ? %s", "(%s ? %s) ? %s", "%s ? (%s ? %s)", "not (%s ? %s) ? %s", "%s ? not (%s ? %s)" }

local function initial_of_name(expression)
  local _, message = pcall(assert(loadstring("local a, t = 1, {} return (" .. expression .. ")()")))
  return message:match "'(.)'" or "-"
end

for _, shape in ipairs(shapes) do
  for _, words in ipairs { { "and", "and" }, { "and", "or" }, { "or", "and" }, { "or", "or" } } do
    local form = shape:gsub("?", words[1], 1):gsub("?", words[2], 1)
    io.write(form, ": ")
    for _, first in ipairs(operands) do
      for _, second in ipairs(operands) do
        for _, third in ipairs(operands) do io.write(initial_of_name(form:format(first, second, third))) end
      end
    end
    io.write "\n"
  end
end

local function show(f, ...) print((select(2, pcall(f, ...)):gsub("^.-:%d+: ", ""))) end
show(function(a, b) return (a or b) + 1 end, {}, 1)
show(function(a, b, c) return (a and b or c).x end, true, 1, {})
show(function(a, b) return #(a == 1 and b) end, 1, 2)
show(function(a, b) return "x" .. (a == 1 and b or missing) end, 1, {})
show(function(a) return ((a or true) and missing)() end)
