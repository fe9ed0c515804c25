-- Environments change under functions that are running, or that have been inlined.
level = "global"
local function read() return level end
local function redirect_caller(environment) setfenv(2, environment) end

local seen = {}
for i = 1, 200 do
  if i == 100 then setfenv(read, { level = "own" }) end
  seen[read()] = i
end
print(seen.global, seen.own, getfenv(read).level, getfenv(1) == _G)

local function changes_half_way(n)
  local early = function() return level end
  local before, after = 0, 0
  for i = 1, n do
    if i == n / 2 then redirect_caller { level = "redirected" } end
    if level == "global" then before = before + 1 else after = after + 1 end
  end
  return before, after, early(), (function() return level end)()
end
print(changes_half_way(200))
print(debug.getinfo(read, "u").nups, debug.getupvalue(read, 1))

local plain = function() end
print(getfenv(setfenv(plain, seen)) == seen, getfenv(function() end) == _G)

print(coroutine.wrap(function()
  setfenv(0, { level = "thread" })
  return loadstring("return level")(), level, coroutine.wrap(function() return getfenv(0).level end)()
end)())
print(loadstring("return level")())
