-- League tables: table.sort with comparators and __lt, a stable merge sort and sorted insertion.
local Random = require("lib.random")
local workload = require("lib.workload")

local insert, remove, sort, floor = table.insert, table.remove, table.sort, math.floor

local rng = Random.new(67)
local REGIONS = { "north", "south", "east", "west", "islands" }

local Version = {}

function Version.__lt(a, b)
  if a.major ~= b.major then return a.major < b.major end
  if a.minor ~= b.minor then return a.minor < b.minor end
  return a.patch < b.patch
end

local function new_player(id)
  return {
    id = id,
    name = rng:word(3),
    region = rng:pick(REGIONS),
    rating = 1500,
    wins = 0,
    client = setmetatable({ major = rng:int(1, 4), minor = rng:int(0, 20), patch = rng:int(0, 9) }, Version),
  }
end

local function copy(list)
  local result = {}
  for i = 1, #list do result[i] = list[i] end
  return result
end

local function pluck(list, field)
  local result = {}
  for i, item in ipairs(list) do result[i] = item[field] end
  return result
end

-- Makes a comparator from column names; a leading minus sorts that column downwards.
local function order_by(columns)
  local rules = {}
  for i, column in ipairs(columns) do
    rules[i] = { field = column:match("%a+"), descending = column:sub(1, 1) == "-" }
  end
  return function(a, b)
    for _, rule in ipairs(rules) do
      local x, y = a[rule.field], b[rule.field]
      if x ~= y then
        if rule.descending then return x > y end
        return x < y
      end
    end
    return false
  end
end

local function merge_sort(list, before)
  if #list < 2 then return list end
  local left, right = {}, {}
  for i, item in ipairs(list) do insert(i <= #list / 2 and left or right, item) end
  left, right = merge_sort(left, before), merge_sort(right, before)
  local merged, i, j = {}, 1, 1
  while left[i] or right[j] do
    if not left[i] or (right[j] and before(right[j], left[i])) then
      merged[#merged + 1], j = right[j], j + 1
    else
      merged[#merged + 1], i = left[i], i + 1
    end
  end
  return merged
end

local function keep_best(best, score, limit)
  local low, high = 1, #best + 1
  while low < high do
    local middle = floor((low + high) / 2)
    if best[middle] >= score then low = middle + 1 else high = middle end
  end
  insert(best, low, score)
  if #best > limit then remove(best) end
end

local function by_rating(a, b)
  if a.rating == b.rating then return a.id < b.id end
  return a.rating > b.rating
end

local function play_round(players, best)
  sort(players, by_rating)
  for i = 1, #players - 1, 2 do
    local winner, loser = players[i], players[i + 1]
    if rng:chance(0.45) then winner, loser = loser, winner end
    local stake = rng:int(5, 30)
    winner.rating, winner.wins = winner.rating + stake, winner.wins + 1
    loser.rating = loser.rating - stake
    keep_best(best, winner.rating + rng:int(0, 500), 100)
  end
end

local players, best, checksum = {}, {}, 0
for id = 1, 2000 do players[id] = new_player(id) end

for _ = 1, workload.scaled(75) do
  play_round(players, best)

  local standings = copy(players)
  sort(standings, order_by { "region", "-wins", "name", "id" })
  local directory = merge_sort(players, function(a, b) return a.name < b.name end)
  local ratings, names, clients = pluck(players, "rating"), pluck(players, "name"), pluck(players, "client")
  sort(ratings)
  sort(names)
  sort(clients)

  for i = 1, #players, 50 do
    assert(names[i] == directory[i].name)
    checksum = workload.mix(checksum, standings[i].id + directory[i].id + ratings[i] + clients[i].minor)
  end
end

sort(players, by_rating)
for rank = 1, 5 do
  local player = players[rank]
  print(string.format("%d. %-10s %-8s %5d", rank, player.name, player.region, player.rating))
end
print("best score " .. best[1] .. ", checksum " .. checksum)
