-- A simulated service with thousands of coroutines: timers, channels, a semaphore and generators.
local Random = require("lib.random")
local workload = require("lib.workload")

local Queue = {}
Queue.__index = Queue

function Queue.new()
  return setmetatable({ first = 1, last = 0 }, Queue)
end

function Queue:size() return self.last - self.first + 1 end

function Queue:push(value)
  self.last = self.last + 1
  self[self.last] = value
end

function Queue:pop()
  if self.first > self.last then return nil end
  local value = self[self.first]
  self[self.first] = nil
  self.first = self.first + 1
  return value
end

local loop = { now = 0, ready = Queue.new(), timers = {}, sleeping = 0, switches = 0 }

function loop.spawn(body, ...)
  local task = coroutine.create(function(...)
    coroutine.yield()
    return body(...)
  end)
  assert(coroutine.resume(task, ...))
  loop.ready:push(task)
end

function loop.sleep(ticks)
  local due = loop.now + ticks
  loop.timers[due] = loop.timers[due] or {}
  table.insert(loop.timers[due], (coroutine.running()))
  loop.sleeping = loop.sleeping + 1
  coroutine.yield()
end

function loop.wait_in(queue)
  queue:push((coroutine.running()))
  coroutine.yield()
end

function loop.wake_one(queue)
  local task = queue:pop()
  if task then loop.ready:push(task) end
end

function loop.run()
  while loop.ready:size() > 0 or loop.sleeping > 0 do
    for task in loop.ready.pop, loop.ready do
      loop.switches = loop.switches + 1
      local ok, message = coroutine.resume(task)
      if not ok then error(message) end
    end
    loop.now = loop.now + 1
    for _, task in ipairs(loop.timers[loop.now] or {}) do
      loop.sleeping = loop.sleeping - 1
      loop.ready:push(task)
    end
    loop.timers[loop.now] = nil
  end
end

local Channel = {}
Channel.__index = Channel

function Channel.new(capacity)
  return setmetatable({ capacity = capacity, buffer = Queue.new(), senders = Queue.new(), receivers = Queue.new() }, Channel)
end

function Channel:send(message)
  while self.buffer:size() >= self.capacity do loop.wait_in(self.senders) end
  self.buffer:push(message)
  loop.wake_one(self.receivers)
end

function Channel:receive()
  while self.buffer:size() == 0 do loop.wait_in(self.receivers) end
  loop.wake_one(self.senders)
  return self.buffer:pop()
end

local function semaphore(permits)
  local waiting = Queue.new()
  return function(action, ...)
    while permits == 0 do loop.wait_in(waiting) end
    permits = permits - 1
    local result = action(...)
    permits = permits + 1
    loop.wake_one(waiting)
    return result
  end
end

local rng = Random.new(59)
local requests = Channel.new(64)
local with_connection = semaphore(24)
local served, waited, checksum = 0, 0, 0

local function rows(key, count)
  return coroutine.wrap(function()
    for i = 1, count do coroutine.yield(i, (key * i) % 97) end
  end)
end

local function query(key)
  loop.sleep(rng:int(1, 3))
  local sum = 0
  for index, value in rows(key, 6) do sum = sum + index * value end
  return sum
end

local function worker()
  while true do
    local request = requests:receive()
    request.reply:send(with_connection(query, request.key))
  end
end

local function client(id, visits)
  local reply = Channel.new(1)
  for visit = 1, visits do
    loop.sleep(rng:int(1, 400))
    local started = loop.now
    requests:send({ key = id + visit, reply = reply })
    local answer = reply:receive()
    checksum = workload.mix(checksum, answer)
    served, waited = served + 1, waited + loop.now - started
  end
end

for _ = 1, 40 do loop.spawn(worker) end
for _ = 1, workload.scaled(20) do
  for id = 1, 2000 do loop.spawn(client, id, 3) end
  loop.run()
end
print(("%d requests in %d ticks, %d switches"):format(served, loop.now, loop.switches))
print(("mean wait %.3f, checksum %d"):format(waited / served, checksum))
