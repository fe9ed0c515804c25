-- A text search engine: hash maps keyed by words and sparse ids, sets, deletion and an LRU cache.
local Random = require("lib.random")
local workload = require("lib.workload")

-- Objects here are closures over their private state.
local function LruCache(capacity)
  local self = { hits = 0, misses = 0 }
  local entries, size = {}, 0
  local head = {}
  head.newer, head.older = head, head

  local function unlink(entry)
    entry.newer.older, entry.older.newer = entry.older, entry.newer
  end

  local function link_first(entry)
    entry.older, entry.newer = head.older, head
    head.older.newer = entry
    head.older = entry
  end

  function self.fetch(key, compute)
    local entry = entries[key]
    if entry then
      self.hits = self.hits + 1
      unlink(entry)
    else
      self.misses = self.misses + 1
      entry = { key = key, value = compute() }
      entries[key], size = entry, size + 1
      if size > capacity then
        local oldest = head.newer
        unlink(oldest)
        entries[oldest.key], size = nil, size - 1
      end
    end
    link_first(entry)
    return entry.value
  end

  return self
end

local function Index()
  local self = {}
  local postings, documents = {}, {}

  function self.add(id, words)
    local counts = {}
    for _, word in ipairs(words) do counts[word] = (counts[word] or 0) + 1 end
    for word, count in pairs(counts) do
      if not postings[word] then postings[word] = {} end
      postings[word][id] = count
    end
    documents[id] = counts
  end

  function self.remove(id)
    for word in pairs(documents[id]) do
      postings[word][id] = nil
      if next(postings[word]) == nil then postings[word] = nil end
    end
    documents[id] = nil
  end

  function self.best_match(words)
    local scores = {}
    for _, word in ipairs(words) do
      for id, count in pairs(postings[word] or {}) do scores[id] = (scores[id] or 0) + count * #word end
    end
    local best, best_score = 0, 0
    for id, score in pairs(scores) do
      if score > best_score or (score == best_score and id < best) then best, best_score = id, score end
    end
    return best
  end

  function self.shared_words(first, second)
    local shared = 0
    for word in pairs(documents[first]) do
      if documents[second][word] then shared = shared + 1 end
    end
    return shared
  end

  return self
end

local function count_keys(map)
  local count = 0
  for _ in pairs(map) do count = count + 1 end
  return count
end

local rng = Random.new(97)
local vocabulary = {}
for i = 1, 8000 do vocabulary[i] = rng:word(rng:int(2, 4)) end

-- Early words of the vocabulary are much more frequent, as in real text.
local function random_words(count)
  local words = {}
  for i = 1, count do
    local u = rng:float()
    words[i] = vocabulary[1 + math.floor(u * u * u * #vocabulary)]
  end
  return words
end

local WINDOW = 1500
local index, cache = Index(), LruCache(500)
local recent, phrases, checksum = {}, {}, 0

for serial = 1, workload.scaled(7000) do
  local id, slot = serial * 7919 % 1000003, serial % WINDOW + 1
  local words = random_words(rng:int(20, 60))
  if recent[slot] then index.remove(recent[slot]) end
  index.add(id, words)
  recent[slot] = id

  for i = 1, 10 do
    local phrase = words[i] .. " " .. words[i + 1]
    phrases[phrase] = (phrases[phrase] or 0) + 1
  end
  for _ = 1, 2 do
    local query = random_words(rng:int(1, 3))
    local best = cache.fetch(table.concat(query, "+"), function() return index.best_match(query) end)
    checksum = workload.mix(checksum, best)
  end
  checksum = workload.mix(checksum, index.shared_words(id, recent[slot - 1] or id))
end
print(count_keys(phrases) .. " phrases")
print(cache.hits .. " hits, " .. cache.misses .. " misses, checksum " .. checksum)
