-- The events that differ by version, in hot code.
local function less(a, b) return a.size < b.size end
local function equal(a, b) return a.size == b.size end
local Box = { __lt = less, __eq = equal, __len = function() return 99 end, __index = { "inherited" } }
local Bag = { __lt = function(a, b) return less(a, b) end, __eq = function(a, b) return equal(a, b) end }
function Box.__pairs() return next, { own = true } end
function Box.__ipairs() return ipairs { "own" } end

local function survey(a, b)
  local tally = { 0, 0, 0, 0, 0 }
  for _ = 1, 100 do
    if a == b then tally[1] = tally[1] + 1 end
    tally[2] = tally[2] + #a
    for _ in ipairs(a) do tally[3] = tally[3] + 1 end
    for key in pairs(a) do tally[4] = tally[4] + #key end
    if a <= b then tally[5] = tally[5] + 1 end
  end
  return table.concat(tally, " ")
end
local function report(ok, text) print(ok, (text:gsub("^.*: ", ""))) end
local box = setmetatable({ size = 1 }, Box)
report(pcall(survey, box, setmetatable({ size = 1 }, Box)))
report(pcall(survey, box, setmetatable({ size = 2 }, { __lt = less, __eq = equal })))
report(pcall(survey, box, setmetatable({ size = 1 }, Bag)))

local pausing = setmetatable({}, { __index = function(_, key) return coroutine.yield(key) end })
local function pause() return coroutine.yield(0) end
for _, body in ipairs {
  function() for i = 1, 100 do local _ = pausing[i] end end,
  function() for _ in pause do end end,
  function() for _ = 1, 100 do pause() end end,
} do
  print(coroutine.resume(coroutine.create(body)))
end

local finalised = {}
setmetatable({}, { __gc = function() finalised.table = true end })
if newproxy then getmetatable(newproxy(true)).__gc = function() finalised.proxy = true end end
local weak = setmetatable({}, { __mode = "k" })
do
  local key = {}
  weak[key] = { key }
end
collectgarbage()
collectgarbage()
print(finalised.table, finalised.proxy, next(weak) ~= nil)
