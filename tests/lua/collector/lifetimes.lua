-- What weak tables and finalisers show of the collector.
local function count(t)
  local n = 0
  for _ in pairs(t) do n = n + 1 end
  return n
end
local function weak(mode) return setmetatable({}, { __mode = mode }) end
local function on_death(action, object) return setmetatable(object or {}, { __gc = action }) end
--- Runs `action` in a frame of its own, so that nothing of it lingers, and then collects.
local function after(action)
  action()
  collectgarbage()
end

print("-- weak values, weak keys, and what counts as a plain value")
local values, keys, both, kept = weak "v", weak "k", weak "kv", {}
after(function()
  values[1], values[2], values[3], values.field = kept, {}, {}, function() return kept end
  values.text, values.long, values.number = "a" .. #keys, ("x"):rep(100), 1.5
  keys[kept], keys[{}], keys[("y"):rep(100)], keys[1] = {}, 1, {}, {}
  both[kept], both[{}], both[1], both.text = {}, kept, kept, ("z"):rep(50)
end)
print(count(values), #values, values.text, #values.long, count(keys), count(both), #both.text)

print("-- a value does not keep its own key alive, but keeps others")
local ephemerons, first = weak "k", {}
after(function()
  local own = {}
  ephemerons[own] = { own }
  local links = { first }
  for i = 2, 200 do links[i] = {} end
  for i = 1, 199 do
    local scattered = i * 37 % 199 + 1
    ephemerons[links[scattered]] = { links[scattered + 1] }
  end
end)
print(count(ephemerons))
after(function() first = nil end)
print(count(ephemerons))

print("-- finalisers run newest first, once for each setmetatable")
local order = {}
after(function()
  local alive = {}
  for i = 1, 4 do alive[i] = on_death(function() order[#order + 1] = i end) end
  local late = setmetatable({}, {})
  getmetatable(late).__gc = function() order[#order + 1] = "too late" end
end)
print(table.concat(order, " "))
local lives = 0
after(function()
  on_death(function(self)
    lives = lives + 1
    if lives < 3 then setmetatable(self, getmetatable(self)) end
  end)
end)
for _ = 1, 4 do collectgarbage() end
print(lives)

print("-- a resurrected object is gone from weak values, but not yet from weak keys")
local risen
after(function()
  local object = on_death(function(self)
    print(values.object, keys[self], self.part.name)
    risen = self
  end, { part = { name = "intact" } })
  values.object, keys[object] = object, "still there"
end)
after(function() print(keys[risen]) risen = nil end)
print(count(keys))

print("-- an error in a finaliser stops nothing")
after(function()
  local alive = { on_death(function() print("second") end), on_death(error), on_death(coroutine.yield) }
  return #alive
end)

print("-- a suspended coroutine holds its locals, until it is dropped")
local holder = coroutine.wrap(function(...)
  local own = {}
  values.own, values.passed = own, ...
  coroutine.yield()
  return own, ...
end)
after(function() holder({}) end)
print(values.own ~= nil, values.passed ~= nil)
after(function() holder = nil end)
print(values.own, values.passed)

print("-- old objects hold young ones")
local old, captured = { list = {}, map = {} }, nil
local echo = coroutine.wrap(function(held)
  while true do held = coroutine.yield(held[1]) and { held[1] + 1 } end
end)
local function capture(value) captured = value end
echo({ 0 })
collectgarbage()
local sum = 0
for i = 1, 2000 do
  old.field, old.list[i % 50 + 1], old.map[{ i }] = { i }, { i }, "v" .. i
  setmetatable(old, { __index = { inherited = i } })
  capture({ i })
  if i % 10 == 0 then collectgarbage("step") end
  sum = sum + old.field[1] + old.list[i % 50 + 1][1] + old.inherited + captured[1] + echo(true)
end
for key, value in pairs(old.map) do assert(value == "v" .. key[1]) end
print(sum)

print("-- allocation alone brings old garbage to its end")
collectgarbage("incremental") -- the reference never gets there in its generational mode
local has_died = false
local doomed = on_death(function() has_died = true end)
collectgarbage()
doomed = nil
repeat local _ = ("x"):rep(1000) until has_died
print(doomed, has_died)

print("-- a program that waits for finalisers sees old garbage go too")
local watched = weak "k"
do
  local old = {}
  watched[old] = true
  collectgarbage()
end
for _ = 1, 6 do
  local is_finalised = false
  on_death(function() is_finalised = true end)
  repeat local _ = {} until is_finalised
end
print(count(watched))

survivor = on_death(function() print("finalised at exit") end)
