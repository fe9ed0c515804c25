-- Runs the scenario that the first argument names. test_memory.py sets the limits and reads the output.
local megabyte = 1 << 20

--- `VmRSS` is the resident size now, and `VmHWM` its peak.
local function kilobytes(measure)
  local status <close> = assert(io.open("/proc/self/status"))
  return tonumber(status:read("a"):match(measure .. ":%s*(%d+)"))
end

local function depth(n)
  if n == 0 then return 0 end
  return 1 + depth(n - 1)
end

local function suspended()
  local thread = coroutine.create(function(level) coroutine.yield(depth(level)) end)
  local is_ok, problem = coroutine.resume(thread, 3)
  if not is_ok then error(problem, 0) end
  return thread
end

local function chain_of(make)
  return function()
    local chain
    for i = 1, math.maxinteger do chain = { chain, make(i) } end
  end
end

--- Each takes memory of one kind until there is none.
local hoards = {
  tables = chain_of(function() return {} end),
  closures = chain_of(function(i) return function() i = i + 1 end end),
  short_strings = chain_of(tostring),
  long_strings = chain_of(function(i) return ("x"):rep(100000) .. i end),
  coroutines = chain_of(suspended),
  array = function()
    local list = {}
    for i = 1, math.maxinteger do list[i] = i end
  end,
  hash = function()
    local map = {}
    for i = 1, math.maxinteger do map[-i] = i end
  end,
  doubling = function()
    local text = "x"
    while true do text = text .. text end
  end,
  buffer = function() return (("x"):rep(megabyte):gsub(".", ("y"):rep(megabyte))) end,
}

local scenarios = {}

--- Afterwards, half of the limit must be there for memory of another kind.
function scenarios.exhaust(limit, ...)
  for _, name in ipairs { ... } do
    local is_ok, problem = pcall(hoards[name])
    local pieces = {}
    for i = 1, limit // 2 do pieces[i] = ("x"):rep(megabyte) end
    print(name, is_ok, problem, depth(1000))
  end
end

--- The hoard outlives each error, and is dropped without a word to the collector.
function scenarios.drop_later(limit)
  for _, size in ipairs { 100, 100000, limit // 4 * megabyte } do
    local chain
    print(pcall(function()
      while true do chain = { chain, ("x"):rep(size) } end
    end))
    chain = nil
    for _ = 1, limit // 3 * megabyte // (size + 200) do chain = { chain, ("y"):rep(size) } end
  end
end

function scenarios.exhaust_uncaught() hoards.tables() end

--- Never more than half of the limit is alive.
function scenarios.churn(limit)
  for _ = 1, 8 do
    local big = ("x"):rep(limit * 2 // 5 * megabyte)
    for _ = 1, 100000 do local _ = { big } end
  end
  local kept = {}
  for i = 1, limit // 3 * megabyte // 128 do kept[i] = { i } end
  for _ = 1, 100000 do suspended() end
  for i = 1, 4 * #kept do kept[i % #kept + 1] = { i } end
  print("done")
end

function scenarios.recurse()
  print(depth(150000), coroutine.wrap(depth)(150000))
  print((select(2, pcall(depth, -1)):match("stack overflow")))
end

--- Prints the resident bytes that each one takes.
function scenarios.coroutines(count)
  local before, threads = kilobytes("VmRSS"), {}
  for i = 1, count do threads[i] = suspended() end
  print((kilobytes("VmHWM") - before) * 1024 // count)
  for i = 1, count do assert(coroutine.resume(threads[i])) end
end

--- Prints the peak resident kilobytes after one tenth of the run, and at its end.
function scenarios.serve(requests)
  local sessions, notes, mortal = {}, setmetatable({}, { __mode = "k" }), { __gc = function() end }
  for i = 1, requests do
    local session = setmetatable({ name = "user" .. i, body = ("x"):rep(i % 3000), task = suspended() }, mortal)
    sessions[session.name], sessions["user" .. i - 1000] = session, nil
    notes[session] = function() return session, pcall(error, session) end
    notes[session]()
    if i == requests // 10 or i == requests then print(kilobytes("VmHWM")) end
  end
end

--- Prints the resident kilobytes at the height of a burst, and once that has been collected.
function scenarios.burst()
  local hoard = {}
  for i = 1, 20000 do hoard[i] = { suspended(), ("x"):rep(i % 5000) } end
  for i = 20001, 500000 do hoard[i] = { tostring(i) } end
  depth(150000)
  print(kilobytes("VmRSS"))
  hoard = nil
  collectgarbage()
  collectgarbage()
  print(kilobytes("VmRSS"))
end

for i = 2, #arg do arg[i] = tonumber(arg[i]) or arg[i] end
scenarios[arg[1]](table.unpack(arg, 2))
