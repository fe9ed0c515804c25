-- Operators, the order of evaluation, and how lists of values are adjusted.
local function section(title) print("-- " .. title) end

section "logical operators give one of their operands, as values and as conditions"
local samples = { n = 3, nil, false, 0 }
for i = 1, samples.n do
  for j = 1, samples.n do
    local a, b = samples[i], samples[j]
    local taken = "no"
    if a and not b or not (a or b) then taken = "yes" end
    print(a and b, a or b, a and b or "else", (a or b) and 1, not a == b, a == b or nil, a ~= b and b, taken)
  end
end

section "a variable is written only when its new value is complete"
do
  local a, b = 1, 2
  a = b and a + b + a
  b = false or b * b - b
  print(a, b)
  a = { a, { a } }
  print(a[1], a[2][1])
  b = b < 3 == true and b .. b .. b or b
  print(b)
  b = tostring(b):rep(2, b)
  print(b)
end

section "order of evaluation"
do
  local log = {}
  local function note(name, ...) log[#log + 1] = name return ... end
  local function flush() print(table.concat(log, " ")) log = {} end
  local spy = setmetatable({}, { __newindex = function(_, key) note("set" .. key) end })
  note("t1", spy)[note("k1", 1)], note("t2", spy)[note("k2", 2)] = note("v1", 1), note("v2", 2), note("v3")
  flush()
  local _ = note("a", 1) > note("b", 2), note("c", "") .. note("d", "") .. note("e", "")
  flush()
  _ = { note("item"), [note("key", "k")] = note("value"), note("last") }
  flush()
end

section "a local is read by its operator, an upvalue before the other operand"
do
  local x, t = 1, { "old" }
  local function change() x, t = x + 10, { "new" } return 1 end
  print(x + change(), x .. change(), (function() return x + change() end)())
  t = { "old" }
  print(t[change()])
  local first = t
  t[2] = change()
  print(first[2], t[2])
end

section "multiple assignment"
do
  local a, b, c = 1, 2, 3
  a, b, c = b, c, a
  print(a, b, c)
  local t, i = {}, 1
  local old = t
  t[i], i, t = "stored", 2, {}
  print(old[1], old[2], t[1], i)
  a, a = 1, 2
  b, c = (function() end)()
  print(a, b, c)
end

section "adjusting lists"
do
  local function three() return 1, nil, 3 end
  local function pass(...) return select("#", ...), ... end
  print(pass(three(), three()))
  print(pass((three())))
  print(pass(true and three()))
  print((function(first, ...) local a, b, c = ... return first, c, b, a, (...) end)(three()))
  local a, b, c, d = 0, three()
  print(a, b, c, d, #{ three(), 2, three() })
end

section "constructors"
do
  local function computed() return "computed" end
  local function nothing() end
  local clash = { [1] = "key", "item", [2] = "key", x = 1, x = 2, [3.0] = "float" }
  print(clash[1], clash[2], clash[3], clash.x)
  local function make()
    return { 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, computed(), 12, 13, 14, nothing(), 16, 17, 18, 19, 20, -0.0, nil, 23,
      { 24, { deep = true } }, name = computed(), absent = nothing(), [0] = "zero", [2.5] = "real", [true] = "a\0b" }
  end
  local data, again = make(), make()
  data[24][2].deep = false
  print(data[11], data[15], 1 / data[21], data[22], data[23], data.name, data.absent, data[0], data[2.5], #data[true])
  print(again[24][2].deep, again[24] == data[24])
  local count = 0
  for _ in pairs(data) do count = count + 1 end
  print(count)
end

section "constants"
do
  local k <const> = 7 // 2
  local s <const> = "text"
  print(k, -k % 2, k / 0, 2 ^ k, k << 63, s:upper(), #s, math.mininteger // -1, -(0.0), (function() return k end)())
  print(pcall(function() return k // 0 end))
  print(pcall(function() return 1.5 | k end))
end
