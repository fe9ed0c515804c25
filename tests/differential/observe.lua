-- Prints values so that every correct Lua prints the same: no addresses, no order of keys, no sign of NaN.
-- Programs replace builtins, so this module keeps its own.
local next, select, setmetatable, tostring, type, print = next, select, setmetatable, tostring, type, print
local format, gsub, concat, sort = string.format, string.gsub, table.concat, table.sort
local number_type = math.type or function(value) return type(value) == "number" and "float" end
local globals = _G

local observe = {}

-- Tables are numbered as they are first seen, which shows whether two are one.
local identities, table_count = {}, 0

local function scalar(value)
  local kind = number_type(value) or type(value)
  if value ~= value then return "nan" end
  if kind == "float" then return format("%.17gf", value) end
  -- Where a module was found is no part of the comparison.
  if kind == "string" then return format("%q", (gsub(gsub(value, "%./", ""), "%-nan", "nan"))) end
  if kind == "function" or kind == "thread" or kind == "userdata" then return kind end
  return tostring(value)
end

local function describe(value, visited)
  if type(value) ~= "table" then return scalar(value) end
  if value == globals then return "_G" end
  if not identities[value] then
    table_count = table_count + 1
    identities[value] = "#" .. table_count
  end
  if visited[value] then return identities[value] end
  visited[value] = true
  local keys, entries = {}, {}
  for key, entry in next, value do
    -- Both zeros are one key, and either may stand for it.
    keys[#keys + 1] = scalar(key == 0 and 0 or key)
    entries[keys[#keys]] = entry
  end
  sort(keys)
  for i = 1, #keys do keys[i] = keys[i] .. "=" .. describe(entries[keys[i]], visited) end
  return identities[value] .. "{" .. concat(keys, " ") .. "}"
end

function observe.show(...)
  local parts, visited = {}, {}
  for i = 1, select("#", ...) do parts[i] = describe((select(i, ...)), visited) end
  print(concat(parts, "\t"))
end

function observe.finish(log, shared)
  local visited = {}
  for i = 1, #log do print(i, describe(log[i], visited)) end
  print(describe(shared, visited))
end

function observe.pack(...) return { n = select("#", ...), ... } end

-- Before 5.4, the collector also marks what a call has left in the caller's unused registers. This overwrites it.
function observe.scrub()
  local a, b, c, d, e, f, g, h, i, j, k, l, m, n, o, p, q, r, s, t, u, v, w, x, y, z = false
end

-- A table that stands in for a number.
local function unboxed(value) return type(value) == "table" and value[1] or value end

local Box = {
  __add = function(a, b) return unboxed(a) + unboxed(b) end,
  __sub = function(a, b) return unboxed(a) - unboxed(b) end,
  __mul = function(a, b) return unboxed(a) * unboxed(b) end,
  __div = function(a, b) return unboxed(a) / unboxed(b) end,
  __lt = function(a, b) return unboxed(a) < unboxed(b) end,
  __le = function(a, b) return unboxed(a) <= unboxed(b) end,
  __tostring = function() return "box" end,
}

function observe.boxed(number) return setmetatable({ number }, Box) end

-- A table that is good for nothing, but has no address in its text.
observe.opaque = setmetatable({}, { __tostring = function() return "opaque" end })

-- With a second argument, a program ends at its first results. That is another run for a profile.
if arg[2] then observe.show = function() os.exit(0) end end

return observe
