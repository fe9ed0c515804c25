-- A database with snapshots, on a persistent balanced tree: steady allocation over a large live heap.
local Random = require("lib.random")
local workload = require("lib.workload")

local tree = {}

local function height(node)
  return node and node.height or 0
end

local function make(key, value, left, right)
  return { key = key, value = value, left = left, right = right, height = 1 + math.max(height(left), height(right)) }
end

local function with_children(node, left, right)
  return make(node.key, node.value, left, right)
end

local function rotate_left(node)
  local pivot = node.right
  return with_children(pivot, with_children(node, node.left, pivot.left), pivot.right)
end

local function rotate_right(node)
  local pivot = node.left
  return with_children(pivot, pivot.left, with_children(node, pivot.right, node.right))
end

local function balance(node, left, right)
  local lean = height(left) - height(right)
  if lean > 1 then
    if height(left.left) < height(left.right) then left = rotate_left(left) end
    return rotate_right(with_children(node, left, right))
  elseif lean < -1 then
    if height(right.right) < height(right.left) then right = rotate_right(right) end
    return rotate_left(with_children(node, left, right))
  end
  return with_children(node, left, right)
end

function tree.put(node, key, value)
  if not node then return make(key, value) end
  if key < node.key then return balance(node, tree.put(node.left, key, value), node.right) end
  if key > node.key then return balance(node, node.left, tree.put(node.right, key, value)) end
  return make(key, value, node.left, node.right)
end

function tree.get(node, key)
  while node and node.key ~= key do
    if key < node.key then node = node.left else node = node.right end
  end
  return node and node.value
end

function tree.each_between(node, low, high, visit)
  if not node then return end
  if low < node.key then tree.each_between(node.left, low, high, visit) end
  if low <= node.key and node.key <= high then visit(node.value) end
  if node.key < high then tree.each_between(node.right, low, high, visit) end
end

function tree.from_list(values, first, last)
  if first > last then return nil end
  local middle = math.floor((first + last) / 2)
  local value = values[middle]
  return make(value.id, value, tree.from_list(values, first, middle - 1), tree.from_list(values, middle + 1, last))
end

local function updated(record, changes)
  local result = {}
  for key, value in pairs(record) do result[key] = value end
  for key, value in pairs(changes) do result[key] = value end
  return result
end

local rng = Random.new(83)

local function new_document(id)
  return { id = id, title = "document " .. id, revision = 1, tags = { rng:word(1), rng:word(2) }, audit = {} }
end

local DOCUMENTS, SNAPSHOTS = workload.scaled(60000), 20

local documents = {}
for i = 1, DOCUMENTS do documents[i] = new_document(i * 4) end
local root = tree.from_list(documents, 1, #documents)

local snapshots, checksum, created = { root }, 0, 0
for step = 1, workload.scaled(25000) do
  local id = rng:chance(0.7) and 4 * rng:int(1, DOCUMENTS) or rng:int(1, 4 * DOCUMENTS)
  local document = tree.get(root, id)
  if document then
    table.insert(document.audit, { step = step, author = rng:word(2) })
    root = tree.put(root, id, updated(document, { revision = document.revision + 1 }))
  else
    root = tree.put(root, id, new_document(id))
    created = created + 1
  end
  if step % 500 == 0 then
    table.insert(snapshots, root)
    if #snapshots > SNAPSHOTS then table.remove(snapshots, 1) end
  end
  if step % 10 == 0 then
    local page = {}
    tree.each_between(rng:pick(snapshots), id, id + 100, function(found)
      page[#page + 1] = { title = found.title, edits = found.revision + #found.audit }
    end)
    for _, row in ipairs(page) do checksum = workload.mix(checksum, #row.title + row.edits) end
  end
end
print(("%d created, height %d, checksum %d"):format(created, height(root), checksum))
