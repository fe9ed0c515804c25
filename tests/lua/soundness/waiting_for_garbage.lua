-- heavy
-- Each loop ends only through collections that its garbage leads to, though none of it needs to be made.
local done
local function arm()
  done = false
  setmetatable({}, {["__" .. string.lower "GC"] = function() done = true end})
end
local function wait(name, loop)
  arm()
  loop()
  print(name, done)
end
local limit = 200000000

wait("tables", function() for _ = 1, limit do local _ = {} if done then break end end end)
wait("closures", function() for i = 1, limit do local _ = function() return i end if done then break end end end)
wait("substrings", function()
  local text = ("abcdefghij"):rep(20)
  for i = 1, limit do local _ = text:sub(i % 50, 150) if done then break end end
end)
wait("tostring", function() for i = 1, limit do local _ = tostring(i) if done then break end end end)
wait("afterwards", function() for i = 1, 2000000 do local _ = {i} end end)
local function make(i) local point = {x = i} return point.x end
local makers = {make, print}
wait("in a callee", function() for i = 1, limit do makers[#arg + 1](i) if done then break end end end)
local function recurse(n) local _ = {} if done or n == 0 then return end return recurse(n - 1) end
wait("tail calls", function() recurse(limit) end)
wait("in a coroutine", coroutine.wrap(function() repeat local _ = {} until done end))

local weak = setmetatable({}, {["__" .. string.lower "MODE"] = "v"})
local function fill() weak[1] = {} end
fill()
collectgarbage "stop"
local before = collectgarbage "count"
for _ = 1, 100000 do local _ = {} end
print("stopped", weak[1] ~= nil, collectgarbage "count" > before + 1000)
collectgarbage "restart"
while weak[1] do local _ = {} end
print "cleared"
