-- A call of string.byte that fills several variables agrees with the library at and beyond both ends of the string.
-- specialised: word, ranged
local byte = string.byte

local function word(text, i)
  local a, b, c, d = byte(text, i, i + 3)
  return (a or -1) + (b or -2) * 256 + (c or -3) * 65536 + (d or -4) * 16777216
end

local function ranged(text, i, j)
  local a, b, c = text:byte(i, j)
  return tostring(a) .. "," .. tostring(b) .. "," .. tostring(c)
end

for _, text in ipairs { "", "a", "abc", "abcd", "\0\255\128\127\1\2" } do
  local words = {}
  for i = -8, 8 do words[#words + 1] = word(text, i) end
  print(table.concat(words, " "))
  for i = -3, 5 do
    local ranges = {}
    for j = -2, 7 do ranges[#ranges + 1] = ranged(text, i, j) end
    print(table.concat(ranges, " "))
  end
  print(word(text, math.maxinteger), word(text, math.maxinteger - 3), word(text, math.mininteger), word(text, 2.0))
end
print(pcall(word, "abcdef", 1.5))
print(pcall(word, 12345, 1))
print(pcall(ranged, "abcdef", "2", nil))
