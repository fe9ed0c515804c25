-- Loops, jumps, closures and to-be-closed variables.
local function section(title) print("-- " .. title) end

local function results_of(functions)
  local results = {}
  for i, f in ipairs(functions) do results[i] = f() end
  return table.concat(results, " ")
end

section "each pass has fresh variables"
do
  local made = {}
  for i = 1, 2 do made[#made + 1] = function() i = i + 10 return i end end
  for _, v in ipairs { 3, 4 } do made[#made + 1] = function() v = v + 10 return v end end
  local n = 4
  repeat
    n = n + 1
    local own = n
    made[#made + 1] = function() own = own + 10 return own end
  until (function() return own end)() == 6
  ::again::
  local own = n + 1
  made[#made + 1] = function() own = own + 10 return own end
  n = n + 1
  if n < 8 then goto again end
  print(results_of(made))
  print(results_of(made))
end

section "closures share a variable"
do
  local function counter(count)
    return function() count = count + 1 end, function() return function() return count end end
  end
  local step, reader = counter(5)
  local read = reader()
  step() step()
  print(read())
  local function replaced(n) if n == 0 then return "first" end return replaced(n - 1) end
  local original = replaced
  replaced = function() return "second" end
  print(original(0), original(1))
end

section "numeric for"
do
  local function steps(...)
    local from, to, by = ...
    local seen = {}
    for i = from, to, by do seen[#seen + 1] = i; i = nil end
    return table.concat(seen, " ")
  end
  print(steps(1, 3.5, 1), steps(3, 1, -2), steps(1, 0, 1), steps(0.5, 1, 0.25))
  print(steps(math.maxinteger - 1, math.huge, 1))
  print(pcall(steps, 1, 2, 0))
  print(pcall(steps, 1, {}, 1))
end

section "goto"
do
  local seen = {}
  for i = 1, 3 do
    for j = 1, 3 do
      if j == i then goto continue end
      if i == 3 then goto done end
      local pair = i .. j
      seen[#seen + 1] = pair
      ::continue::
    end
  end
  ::done::
  print(table.concat(seen, " "))

  local n = 0
  goto middle
  ::top:: n = n * 2
  ::middle:: n = n + 1
  if n < 20 then goto top end
  while true do break; print "unreachable" end
  print(n)
end

section "every way out closes"
do
  local function closer(name)
    return setmetatable({}, { __close = function(_, failure) print("close", name, failure) end })
  end
  local function each(name) return next, { 1, 2 }, nil, closer(name) end
  local function values() print "values" return 1, nil, 3 end

  for _ in each "break" do local inner <close> = closer "inner" break end
  for _ in each "outer" do for _ in each "goto" do goto out end end
  ::out::
  print((function() local a <close> = closer "a" for _ in each "return" do return 0, values() end end)())
  print((function(...) local b <close> = closer "b" return ... end)(4, 5))
  print(pcall(function() local c <close> = closer "c" error("failure", 0) end))

  local pass = 0
  repeat local r <close> = closer("pass " .. pass); pass = pass + 1 until print "until" or pass == 2
  do
    ::back::
    local g <close> = closer("back " .. pass)
    pass = pass + 1
    if pass < 4 then goto back end
  end

  local changed = "before"
  print((function()
    local d <close> = setmetatable({}, { __close = function() changed = "after" end })
    return changed
  end)(), changed)
  print(pcall(function() local wrong <close> = 1 end))
end

section "_ENV"
do
  local print = print
  local function with(_ENV) return function() x = x + 1 return x end end
  print(with { x = 1 } ())
  local saved = _ENV
  local function switch() _ENV = { marker = "switched" } end
  switch()
  print(marker)
  _ENV = saved
  print(marker)
end
