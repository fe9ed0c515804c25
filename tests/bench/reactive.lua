-- A reactive store behind a shopping cart: proxies with __index and __newindex functions track dependencies.
local Random = require("lib.random")
local workload = require("lib.workload")

local active_watcher
local pending = {}
local stats = { reads = 0, writes = 0, runs = 0 }

local function subscribe(subscribers, key)
  local list = subscribers[key]
  if not list then
    list = { seen = {} }
    subscribers[key] = list
  end
  if not list.seen[active_watcher] then
    list.seen[active_watcher] = true
    list[#list + 1] = active_watcher
  end
end

local function notify(list)
  for _, watcher in ipairs(list) do
    if not watcher.queued then
      watcher.queued = true
      pending[#pending + 1] = watcher
    end
  end
end

local function observable(data)
  local subscribers = {}
  return setmetatable({}, {
    __index = function(_, key)
      stats.reads = stats.reads + 1
      if active_watcher then subscribe(subscribers, key) end
      return data[key]
    end,
    __newindex = function(_, key, value)
      if data[key] == value then return end
      stats.writes = stats.writes + 1
      data[key] = value
      if subscribers[key] then notify(subscribers[key]) end
    end,
  })
end

local function run(watcher)
  local outer = active_watcher
  active_watcher, watcher.queued = watcher, false
  stats.runs = stats.runs + 1
  watcher.callback()
  active_watcher = outer
end

local function watch(callback)
  run({ callback = callback, queued = false })
end

local function flush()
  while #pending > 0 do
    local batch = pending
    pending = {}
    for i = 1, #batch do run(batch[i]) end
  end
end

local function read_only(data)
  return setmetatable({}, {
    __index = data,
    __newindex = function(_, key) error("cannot change " .. key, 2) end,
  })
end

-- A class whose fields are computed by getters and checked by setters.
local function with_properties(class)
  function class.__index(self, key)
    local getter = class.get[key]
    if getter then return getter(self) end
    return class[key]
  end
  function class.__newindex(self, key, value)
    local setter = class.set[key]
    if setter then setter(self, value) else rawset(self, key, value) end
  end
  return class
end

local Line = with_properties { get = {}, set = {} }

function Line.new(product)
  return setmetatable({ product = product, state = observable { quantity = 1, discount = 0 } }, Line)
end

function Line.get:quantity() return self.state.quantity end
function Line.set:quantity(quantity) self.state.quantity = math.max(0, math.min(99, quantity)) end
function Line.set:discount(percent) self.state.discount = math.min(50, percent) end
function Line.get:gross() return self.product.price * self.quantity end
function Line.get:net() return self.gross - math.floor(self.gross * self.state.discount / 100) end
function Line:add(count) self.quantity = self.quantity + count end

local config = read_only { tax = 19, free_shipping = 50000, shipping = 495 }
local rng = Random.new(11)

local function new_cart(products)
  local cart = { lines = {}, view = observable { subtotal = 0, total = 0, label = "" } }
  for i = 1, 8 do cart.lines[i] = Line.new(rng:pick(products)) end
  local view = cart.view
  watch(function()
    local sum = 0
    for _, line in ipairs(cart.lines) do sum = sum + line.net end
    view.subtotal = sum
  end)
  watch(function()
    local shipping = view.subtotal < config.free_shipping and config.shipping or 0
    view.total = view.subtotal + math.floor(view.subtotal * config.tax / 100) + shipping
  end)
  watch(function() view.label = view.total > 100000 and "large" or "small" end)
  return cart
end

local products, carts = {}, {}
for i = 1, 60 do products[i] = observable { name = rng:word(3), price = rng:int(100, 5000) } end
for i = 1, 40 do carts[i] = new_cart(products) end

local sold = setmetatable({}, { __index = function() return 0 end })
local checksum = 0
for _ = 1, workload.scaled(90000) do
  local cart = rng:pick(carts)
  local line = rng:pick(cart.lines)
  local action = rng:int(1, 10)
  if action <= 6 then
    line:add(rng:int(-3, 3))
  elseif action <= 9 then
    line.discount = rng:int(0, 60)
  else
    line.product.price = rng:int(100, 5000)
  end
  flush()
  sold[cart.view.label] = sold[cart.view.label] + 1
  checksum = workload.mix(checksum, cart.view.total)
end
print(("%d reads, %d writes, %d runs"):format(stats.reads, stats.writes, stats.runs))
print(("%d large, %d small, checksum %d"):format(sold.large, sold.small, checksum))
