-- Inference trusts named stores and known callers. Here computed keys and unseen callers prove it wrong half way.
local function launder(value) return select(2, coroutine.resume(coroutine.create(next), {[value] = true})) end
local function hide(value) package.loaded.hidden = value; return package.loaded.hidden end

local M = {}
function M.scale(n) return n * 2 end
local point = {x = 1}
local function read(object) return object.x + M.scale(object.x) end
local sum = 0
for i = 1, 3000 do
  if i == 1000 then M[("elacs"):reverse()] = function(n) return n / 4 end end
  if i == 2000 then point[string.char(120)] = "3" end
  sum = sum + read(launder(point))
  if i % 1000 == 0 then print(i, sum) end
end

local function half(n) return n // 2 end
for i = 1, 3000 do sum = half(i) end
print(sum, hide(half)(7.5), hide(half)("9"), pcall(hide(half), {}))

-- A handler that only a stranger seems to get.
local list, log = {}, {}
local function push(item) list[#list + 1] = item; return list.missing, list == log end
for i = 1, 3000 do
  if i == 2998 then
    setmetatable(hide(list), {
      __len = function() return 0.5 end,
      __index = function(_, key) return key end,
      __newindex = function(_, key, value) log[#log + 1] = key .. "=" .. value end,
      __eq = function() return true end,
    })
  end
  local missing, same = push(i)
  if i >= 2997 then print(missing, same) end
end
print(rawlen(list), table.concat(log, " "))

-- Builtins that usually get one type.
local proxy = setmetatable({}, {__index = function(_, i) if i <= 2 then return i * 10 end end})
local subjects = {{1, 2}, "ab", 12, proxy, io.stdout, 2.5}
local function visit(subject)
  local total = 0
  for _, v in ipairs(subject) do total = total + v end
  return total
end
local function cut(text) return string.sub(text, 1, 1) .. string.len(text) end
local function round(n) return math.floor(n) + math.max(n, 1) end
for round_number = 1, 300 do
  for _, subject in ipairs(subjects) do
    local results = {}
    for _, f in ipairs {visit, cut, round} do
      local ok, value = pcall(f, subject)
      results[#results + 1] = ok and value or "fails"
    end
    if round_number == 300 then print(table.concat(results, " ")) end
  end
end

-- Builtins whose last argument is a call.
local gives = hide(function(count, ...) return table.unpack({...}, 1, count) end)
local function gather(count)
  local into = {"end"}
  table.insert(into, gives(count, 1, "second"))
  for _, v in ipairs(gives(count, {2.5}, "ignored")) do into[#into + 1] = math.floor(gives(count, v, 9)) end
  return table.concat(into, ",")
end
for i = 1, 3000 do
  local ok, text = pcall(gather, i < 2998 and 1 or 3000 - i)
  if i >= 2997 then print(ok, text) end
end

-- A method of strings on something else, and a field of a string.
local fake = {[("bus"):reverse()] = function() return "fake" end}
local function first(text) return text:sub(1, 1), text.tag end
for i = 1, 3000 do
  if i == 2997 then string.tag = "tagged" end
  if i == 2998 then string.tag = nil; setmetatable(string, {__index = function(_, key) return key end}) end
  local a, b = first(i < 2999 and "word" or hide(fake))
  if i >= 2996 then print(a, b) end
end
setmetatable(string, nil)
getmetatable("").__index = nil
print(pcall(function() return hide("word").tag end))
getmetatable("").__index = string
-- specialised: read, push, visit, cut, round, gather, first
