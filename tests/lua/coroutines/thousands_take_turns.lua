-- heavy
-- So many coroutines that they share stacks, with deep frames, errors and each other's resumes.
local function descend(depth, ...)
  if depth == 0 then return coroutine.yield(...) end
  local kept <close> = setmetatable({ depth }, { __close = function() end })
  local _, result = assert(pcall(descend, depth - 1, ...))
  return result + kept[1]
end

local threads = {}
for id = 1, 3000 do
  threads[id] = coroutine.create(function(text)
    local total = descend(id % 500 == 0 and 150 or id % 5, text .. id)
    if id % 7 == 0 then error({ id }) end
    if threads[id + 4] and id % 9 == 1 then total = total + select("#", coroutine.resume(threads[id + 4], 1)) end
    return total
  end)
end

local length, total, failures, levels = 0, 0, 0, 0
for _, thread in ipairs(threads) do length = length + #select(2, coroutine.resume(thread, "t")) end
collectgarbage()
for id = 1, #threads, 100 do levels = levels + select(2, debug.traceback(threads[id + 2]):gsub("\n", "")) end
for id, thread in ipairs(threads) do
  if id % 11 == 0 then coroutine.close(thread) end
  local succeeded, result = coroutine.resume(thread, id)
  if succeeded then total = total + result else failures = failures + 1 end
end
print(length, total, failures, levels)
