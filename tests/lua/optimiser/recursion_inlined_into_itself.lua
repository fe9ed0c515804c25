-- Each level of a recursion keeps its own frame, whether it was inlined or called.
local function fib(n)
  if n < 2 then return n end
  return fib(n - 1) + fib(n - 2)
end
print(fib(15), fib(15.0), fib(6.5), pcall(fib, "7"))

local function count(node)
  if not node then return 0 end
  return node.weight + count(node.left) + count(node.right)
end
local function chain(length, last)
  for _ = 1, length do last = { weight = 1, left = last } end
  return last
end
local function frames_of_count(message)
  local _, frames = debug.traceback():gsub("'count'", "")
  return message .. " under " .. frames
end
for length = 1, 4 do
  print(count(chain(length, { weight = 0.5 })), xpcall(count, frames_of_count, chain(length, {})))
end

local function blame(depth, level)
  if depth == 0 then error("blamed", level) end
  local result = blame(depth - 1, level)
  return result
end
for depth = 1, 3 do
  for level = 1, 4 do print(depth, level, pcall(blame, depth, level)) end
end
-- specialised: fib, count, chain, frames_of_count, loop 21, blame, loop 30
