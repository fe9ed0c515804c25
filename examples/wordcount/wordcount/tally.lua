-- Counts words, apart from those that it is told to ignore.
local Tally = {}
Tally.__index = Tally

-- Takes an iterator over the words to ignore.
function Tally.new(next_ignored)
  local ignored = {}
  for word in next_ignored do ignored[word] = true end
  return setmetatable({ counts = {}, ignored = ignored }, Tally)
end

function Tally:read(file)
  for line in file:lines() do
    for word in line:lower():gmatch("%a+") do
      if not self.ignored[word] then self.counts[word] = (self.counts[word] or 0) + 1 end
    end
  end
end

function Tally:most_frequent(limit)
  local rows = {}
  for word, count in pairs(self.counts) do rows[#rows + 1] = { word = word, count = count } end
  table.sort(rows, function(a, b)
    if a.count ~= b.count then return a.count > b.count end
    return a.word < b.word
  end)
  return table.move(rows, 1, math.min(limit, #rows), 1, {})
end

return Tally
