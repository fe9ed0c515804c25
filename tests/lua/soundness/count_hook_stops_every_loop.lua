-- A count hook reaches optimised code.
local function stopped(name, body)
  local thread = coroutine.create(body)
  debug.sethook(thread, function() error("stopped", 0) end, "", 10000)
  print(name, coroutine.resume(thread))
end
stopped("while", function() while true do end end)
stopped("repeat", function() local n = 0 repeat n = n + 1 until n < 0 end)
stopped("goto", function() ::again:: goto again end)
stopped("goto in for", function() for _ = 1, 2 do ::again:: goto again end end)
stopped("for", function() local sum = 0 for i = 1, math.maxinteger do sum = sum + i end return sum end)
stopped("downwards", function() for _ = 0, math.mininteger, -1 do end end)
stopped("floats", function() for _ = 0.5, math.huge do end end)
stopped("nested", function() for _ = 1, 200 do for _ = 1, 200 do for _ = 1, 200 do end end end end)
stopped("growing list", function()
  local queue = {1}
  for i, item in ipairs(queue) do queue[i + 1], queue[i] = item, nil end
end)
local function spin() return spin() end
stopped("tail calls", spin)
local function tree(n) if n == 0 then return 1 end return tree(n - 1) + tree(n - 1) end
stopped("recursion", function() return tree(60) end)
stopped("loaded", load(("WHILE TRUE DO END"):lower()))

-- A hook that returns may have changed anything.
local settings, calls, sum = {step = 1}, 0, 0
debug.sethook(function() calls = calls + 1 settings.step = 0 end, "", 1000)
for _ = 1, 1000000 do sum = sum + settings.step end
debug.sethook()
print(calls > 100, sum < 10000)
