-- Which handler each operation picks, what it gets, and what the errors say.
local function try(action, ...)
  local results = table.pack(pcall(action, ...))
  for i = 1, results.n do results[i] = tostring(results[i]) end
  print(table.concat(results, " "))
end

local function named(name, events)
  local metatable = { __tostring = function() return name end }
  for _, event in ipairs(events) do
    metatable["__" .. event] = function(a, b) return ("%s:%s(%s,%s)"):format(name, event, a, b), "dropped" end
  end
  return setmetatable({}, metatable)
end

print("-- the left operand's handler wins")
local all = { "add", "sub", "mul", "div", "mod", "pow", "idiv", "band", "bor", "bxor", "shl", "shr", "concat",
  "unm", "bnot", "len" }
local left, right, plain = named("L", all), named("R", all), named("P", {})
for _, pair in ipairs { { left, right }, { plain, right }, { 1.5, right }, { left, "text" } } do
  local a, b = pair[1], pair[2]
  print(a + b, a - b, a * b, a / b, a % b, a ^ b, a // b)
  print(a & b, a | b, a ~ b, a << b, a >> b, a .. b)
end
print(-left, ~left, #left)
print("a" .. 1 .. left .. 2 .. "b")

print("-- comparisons")
local ordered = { __lt = function(a, b) return a.n < b.n and "yes" end, __eq = function(a, b) return a.n == b.n and 0 end }
local one, also_one, two = setmetatable({ n = 1 }, ordered), { n = 1 }, setmetatable({ n = 2 }, ordered)
print(one < two, one > two, one <= two, two <= one, one == also_one, also_one == one, one ~= two, one == 1)
ordered.__le = function() return nil end
print(one <= two, rawequal(one, also_one))
print("a\0b" < "a\0c", "a" < "a\0", "a\0" <= "a", math.maxinteger < 2 ^ 63, 2 ^ 53 == (1 << 53) + 1)

print("-- events come and go")
local metatable = {}
local object = setmetatable({ 1, 2, kept = false }, metatable)
for round = 1, 3 do
  metatable.__index = round == 2 and function(_, key) return "found " .. key end or nil
  metatable.__newindex = round == 2 and function(_, key) print("refused", key) end or nil
  metatable.__len = round == 2 and function() return "long" end or nil
  print(object.absent, object.kept, object[3], #object)
  object.kept, object[2] = nil, nil
  object.kept, object[2] = round, round
  object.kept = nil
end

print("-- chains")
local chain = { depth = 0 }
for _ = 1, 1500 do chain = setmetatable({}, { __index = chain, __newindex = chain }) end
chain.depth = 1500
print(chain.depth, rawget(chain, "depth"))
local callable = function(...) return select("#", ...), select(-1, ...) end
for _ = 1, 100 do callable = setmetatable({}, { __call = callable }) end
print(callable("last"))
print((function(...) return callable(...) end)(1, 2))
print(setmetatable({}, { __call = rawequal })(1))

print("-- metatables of types")
debug.setmetatable(1, { __index = math, __call = function(n, m) return n * m end })
debug.setmetatable(true, { __len = function(b) return b and 1 or 0 end })
print((2.5):floor(), (6)(7), #true, #false)
debug.setmetatable(1.0, nil)
debug.setmetatable(false, nil)
try(function(n) return n.floor end, 1)

print("-- errors")
local point = setmetatable({}, { __name = "Point", __sub = 1, __index = true })
try(function() return point + 1 end)
try(function() return point - 1 end)
try(function() return point.x end)
try(function() return point < 1 end)
try(function() return point <= point end)
try(function(n) return 1 | n end, 0.5)
try(function(s) return s & 1 end, "1")
try(function(n) return 1 // n end, 0)
try(function(n) return 1 % n end, 0)
try(function(t) return "a" .. t.missing .. "b" end, {})
try(function() return #missing end)
try(function() for _ in point do end end)
try(function() for _ = 1, point do end end)
try(function() for _ = 1, 2, 0 do end end)
try(function() local _ <close> = point end)
try(function() for _ in next, {}, nil, 1 do end end)
