-- Route finding: A* on a tile map and Dijkstra on a road network, over one binary heap.
local Random = require("lib.random")
local workload = require("lib.workload")

local Heap = {}

function Heap:new(before)
  local heap = { items = {}, size = 0, before = before }
  self.__index = self
  return setmetatable(heap, self)
end

function Heap:empty()
  return self.size == 0
end

function Heap:push(item)
  self.size = self.size + 1
  local items, i = self.items, self.size
  items[i] = item
  while i > 1 do
    local parent = math.floor(i / 2)
    if not self.before(items[i], items[parent]) then break end
    items[i], items[parent] = items[parent], items[i]
    i = parent
  end
end

function Heap:pop()
  local items = self.items
  local top = items[1]
  items[1] = items[self.size]
  items[self.size] = nil
  self.size = self.size - 1
  local i = 1
  while 2 * i <= self.size do
    local child = 2 * i
    if child < self.size and self.before(items[child + 1], items[child]) then child = child + 1 end
    if not self.before(items[child], items[i]) then break end
    items[i], items[child] = items[child], items[i]
    i = child
  end
  return top
end

local rng = Random.new(23)
local TERRAIN = { { cost = 1 }, { cost = 1 }, { cost = 1 }, { cost = 2 }, { cost = 5 }, { solid = true } }
local DIRECTIONS = { { 1, 0 }, { 0, 1 }, { -1, 0 }, { 0, -1 } }

local function make_map(size)
  local map = {}
  for y = 1, size do
    map[y] = {}
    for x = 1, size do
      map[y][x] = { x = x, y = y, terrain = rng:pick(TERRAIN) }
    end
  end
  return map
end

local function neighbours(map, tile)
  local result = {}
  for _, direction in ipairs(DIRECTIONS) do
    local row = map[tile.y + direction[2]]
    local other = row and row[tile.x + direction[1]]
    if other and not other.terrain.solid then table.insert(result, other) end
  end
  return result
end

local function path_to(tile, came_from)
  local path = {}
  while tile do
    table.insert(path, 1, tile)
    tile = came_from[tile]
  end
  return path
end

local function a_star(map, start, goal)
  local open = Heap:new(function(a, b) return a.estimate < b.estimate end)
  local cost, came_from, closed = { [start] = 0 }, {}, {}
  open:push({ tile = start, estimate = 0 })
  while not open:empty() do
    local tile = open:pop().tile
    if tile == goal then return path_to(goal, came_from), cost[goal] end
    if not closed[tile] then
      closed[tile] = true
      for _, other in ipairs(neighbours(map, tile)) do
        local new_cost = cost[tile] + other.terrain.cost
        if not cost[other] or new_cost < cost[other] then
          cost[other], came_from[other] = new_cost, tile
          open:push({ tile = other, estimate = new_cost + math.abs(other.x - goal.x) + math.abs(other.y - goal.y) })
        end
      end
    end
  end
  return nil, "no path"
end

local function make_roads(towns)
  local roads = {}
  for town = 1, towns do
    roads[town] = { { to = town % towns + 1, length = 50.0 } }
    for _ = 1, 4 do
      table.insert(roads[town], { to = rng:int(1, towns), length = 1 + rng:float() * 40 })
    end
  end
  return roads
end

local function dijkstra(roads, source)
  local distance = {}
  for town = 1, #roads do distance[town] = math.huge end
  distance[source] = 0
  local queue = Heap:new(function(a, b) return a[2] < b[2] end)
  queue:push({ source, 0 })
  repeat
    local entry = queue:pop()
    local town, so_far = entry[1], entry[2]
    if so_far <= distance[town] then
      for _, road in ipairs(roads[town]) do
        if so_far + road.length < distance[road.to] then
          distance[road.to] = so_far + road.length
          queue:push({ road.to, distance[road.to] })
        end
      end
    end
  until queue:empty()
  return distance
end

local map, roads = make_map(80), make_roads(2000)
local found, steps, total_cost, mileage = 0, 0, 0, 0
for _ = 1, workload.scaled(50) do
  for _ = 1, 3 do
    local path, cost = a_star(map, rng:pick(rng:pick(map)), rng:pick(rng:pick(map)))
    if path then
      found, steps, total_cost = found + 1, steps + #path, total_cost + cost
    end
  end
  for _, distance in ipairs(dijkstra(roads, rng:int(1, #roads))) do mileage = mileage + distance end
end
print(string.format("%d paths, %d steps, cost %d", found, steps, total_cost))
print(string.format("mileage %.3f", mileage))
