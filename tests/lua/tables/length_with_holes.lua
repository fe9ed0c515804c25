-- Lists with holes, for which Lua 5.1, 5.3, 5.4 and LuaJIT all give the last index as the length.
local agreed = {
  "xx.x", "x.xx", ".xxx", "xx.xx", "x.xxx", ".xxxx", "xxxx.x", "xx.xxx", "x.xxxx", ".xxxxx", "xx.x.xx", "x.xx.xx",
  ".xxx.xx", "xxxx.xx", ".x.xxxx", "xx.xxxx", "..xxxxx", "x.xxxxx", ".xxxxxx", "xxxx...x", "xxx.x..x", "xx.xx..x",
  "x.xxx..x", ".xxxx..x", "xxxxx..x", "xxx..x.x", "xx.x.x.x", "x.xx.x.x", ".xxx.x.x", "xxxx.x.x", "xx..xx.x",
  ".xx.xx.x", "xxx.xx.x", ".x.xxx.x", "xx.xxx.x", "..xxxx.x", "x.xxxx.x", ".xxxxx.x", "xxxxxx.x", "xxx...xx",
  "xx.x..xx", "x.xx..xx", ".xxx..xx", "xxxx..xx", "xx..x.xx", ".xx.x.xx", "xxx.x.xx", ".x.xx.xx", "xx.xx.xx",
  "..xxx.xx", "x.xxx.xx", ".xxxx.xx", "xxxxx.xx", "xx...xxx", ".xx..xxx", "xxx..xxx", ".x.x.xxx", "xx.x.xxx",
  "..xx.xxx", "x.xx.xxx", ".xxx.xxx", "xxxx.xxx", ".x..xxxx", "xx..xxxx", "..x.xxxx", "x.x.xxxx", ".xx.xxxx",
  "xxx.xxxx", "...xxxxx", "x..xxxxx", ".x.xxxxx", "xx.xxxxx", "..xxxxxx", "x.xxxxxx", ".xxxxxxx", "xxxx...xx",
  "xxx.x..xx", "xx.xx..xx", "x.xxx..xx", ".xxxx..xx", "xxxxx..xx", "xxx..x.xx", "xx.x.x.xx", "x.xx.x.xx", ".xxx.x.xx",
  "xxxx.x.xx", "xx..xx.xx", "x.x.xx.xx", ".xx.xx.xx", "xxx.xx.xx", "x..xxx.xx", ".x.xxx.xx", "xx.xxx.xx", "..xxxx.xx",
  "x.xxxx.xx", ".xxxxx.xx", "xxxxxx.xx", "xxx...xxx", "xx.x..xxx", "x.xx..xxx", ".xxx..xxx", "xxxx..xxx", "xx..x.xxx",
  "x.x.x.xxx", ".xx.x.xxx", "xxx.x.xxx", "x..xx.xxx", ".x.xx.xxx", "xx.xx.xxx", "..xxx.xxx", "x.xxx.xxx", ".xxxx.xxx",
  "xxxxx.xxx", "xx...xxxx", "x.x..xxxx", ".xx..xxxx", "xxx..xxxx", "x..x.xxxx", ".x.x.xxxx", "xx.x.xxxx", "..xx.xxxx",
  "x.xx.xxxx", ".xxx.xxxx", "xxxx.xxxx", "x...xxxxx", ".x..xxxxx", "xx..xxxxx", "..x.xxxxx", "x.x.xxxxx", ".xx.xxxxx",
  "xxx.xxxxx", "...xxxxxx", "x..xxxxxx", ".x.xxxxxx", "xx.xxxxxx", "..xxxxxxx", "x.xxxxxxx", ".xxxxxxxx",
}

local function item(pattern, index, value)
  if pattern:sub(index, index) == "x" then return value end
end

local function items(pattern, value, index)
  if index <= #pattern then return item(pattern, index, value), items(pattern, value, index + 1) end
end

local builders = {
  function(...) return { ... } end,
  function(...) return table.pack(...) end,
  function(...)
    local list = {}
    for index = 1, select("#", ...) do list[index] = (select(index, ...)) end
    return list
  end,
  function(...)
    local list = {}
    for index, value in pairs({ ... }) do rawset(list, index, value) end
    return list
  end,
}

local function count_short(patterns)
  local short = 0
  for _, pattern in ipairs(patterns) do
    for _, value in ipairs({ 1, true, "text" }) do
      for _, build in ipairs(builders) do
        if #build(items(pattern, value, 1)) ~= #pattern then short = short + 1 end
      end
    end
  end
  return short
end
print(#agreed, count_short(agreed))

local x, hole = "x", "."
print(count_short({
  x:rep(70) .. hole:rep(20) .. x:rep(10), hole:rep(19) .. x:rep(81), hole:rep(40) .. x:rep(88),
  ("x.x"):rep(42) .. "xx", x .. hole:rep(60) .. x:rep(67),
}))

local none
for round = 1, 3 do print(#{ none, none, round }, #{ round, none, none, none, round }, #{ none, items("..x", 1, 1) }) end

-- A syntax tree's node, with one child absent.
local node = builders[3]("class", nil, "", {})
print(#node, select("#", table.unpack(node, 2)))

-- Sparse tables stay short in all of them.
local function spaced(first, last, step)
  local set = {}
  for key = first, last, step do set[key] = true end
  return #set
end
print(spaced(1, 3, 2), spaced(2, 3, 1), spaced(3, 900, 3), spaced(4, 900, 2), spaced(1000, 1100, 1), spaced(900, 700, -1))
