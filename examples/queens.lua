-- Eight queens by backtracking. A coroutine turns the recursive search into an iterator, so the caller
-- takes as many solutions as it wants.

local function is_safe(columns, row, column)
  for earlier = 1, row - 1 do
    local apart = math.abs(columns[earlier] - column)
    if apart == 0 or apart == row - earlier then return false end
  end
  return true
end

local function solutions(size)
  local columns = {}
  local function place(row)
    if row > size then return coroutine.yield(columns) end
    for column = 1, size do
      if is_safe(columns, row, column) then
        columns[row] = column
        place(row + 1)
      end
    end
  end
  return coroutine.wrap(function() place(1) end)
end

local function draw(columns)
  for _, column in ipairs(columns) do
    print((". "):rep(column - 1) .. "Q" .. (" ."):rep(#columns - column))
  end
end

local size = math.tointeger(tonumber(arg[1])) or 8
local count = 0
for columns in solutions(size) do
  count = count + 1
  if count == 1 then draw(columns) end
end
print(("%d solutions on a board of %d by %d"):format(count, size, size))
