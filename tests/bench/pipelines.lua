-- Functional style: lazy sequences, composition, memoisation, reducers and events, all closures and varargs.
local workload = require("lib.workload")

local unpack = table.unpack or unpack

local function pack(...) return { n = select("#", ...), ... } end

local function partial(fn, ...)
  local bound = pack(...)
  return function(...)
    local arguments = { unpack(bound, 1, bound.n) }
    local count = select("#", ...)
    for i = 1, count do arguments[bound.n + i] = select(i, ...) end
    return fn(unpack(arguments, 1, bound.n + count))
  end
end

local function pipe(first, ...)
  if not ... then return first end
  local rest = pipe(...)
  return function(...) return rest(first(...)) end
end

local function memoise(fn)
  local cache = {}
  return function(key)
    if cache[key] == nil then cache[key] = fn(key) end
    return cache[key]
  end
end

local function sum(...)
  local total = 0
  for _, value in ipairs({ ... }) do total = total + value end
  return total
end

local function range(first, last)
  local i = first - 1
  return function()
    i = i + 1
    if i <= last then return i end
  end
end

local function map(fn)
  return function(source)
    return function()
      local value = source()
      if value ~= nil then return fn(value) end
    end
  end
end

local function filter(keep)
  return function(source)
    return function()
      for value in source do
        if keep(value) then return value end
      end
    end
  end
end

local function take(count)
  return function(source)
    local left = count
    return function()
      left = left - 1
      if left >= 0 then return source() end
    end
  end
end

local function fold(combine, initial)
  return function(source)
    local result = initial
    for value in source do result = combine(result, value) end
    return result
  end
end

local function emitter()
  local listeners, self = {}, {}
  function self.on(event, listener)
    listeners[event] = listeners[event] or {}
    table.insert(listeners[event], listener)
    return function()
      for i, other in ipairs(listeners[event]) do
        if other == listener then return table.remove(listeners[event], i) end
      end
    end
  end
  function self.emit(event, ...)
    for _, listener in ipairs(listeners[event] or {}) do listener(...) end
  end
  return self
end

local function create_store(reducer, state, ...)
  local function dispatch(...) state = reducer(state, ...) end
  for i = select("#", ...), 1, -1 do dispatch = select(i, ...)(dispatch) end
  return dispatch, function() return state end
end

local function ledger(state, action, ...)
  if action == "deposit" then return { balance = state.balance + sum(...), entries = state.entries + 1 } end
  if action == "withdraw" then return { balance = state.balance - math.max(...), entries = state.entries + 1 } end
  return state
end

local events = emitter()

local function announce(next_step)
  return function(action, ...)
    events.emit(action, ...)
    return next_step(action, ...)
  end
end

local function reject_zero(next_step)
  return function(action, amount, ...)
    if amount ~= 0 then return next_step(action, amount, ...) end
  end
end

local digit_sum
digit_sum = memoise(function(n) return n < 10 and n or n % 10 + digit_sum(math.floor(n / 10)) end)

local dispatch, get_state = create_store(ledger, { balance = 0, entries = 0 }, reject_zero, announce)
local deposit, withdraw = partial(dispatch, "deposit"), partial(dispatch, "withdraw", 3)
local amounts_seen, checksum = 0, 0
events.on("deposit", function(...) amounts_seen = amounts_seen + select("#", ...) end)

for round = 1, workload.scaled(17000) do
  local score = pipe(
    range,
    map(function(n) return n * n % 5003 end),
    filter(function(n) return n % 3 ~= round % 3 end),
    map(digit_sum),
    take(150),
    fold(function(a, b) return a + b end, 0)
  )
  local result = score(round, round + 400)
  local unsubscribe = events.on("withdraw", function(_, amount) checksum = workload.mix(checksum, amount + result) end)
  for i in range(1, 10) do
    deposit(i % 5, round % 11, result % 7)
    withdraw(i)
  end
  unsubscribe()
end
print(get_state().balance, get_state().entries, amounts_seen, checksum)
