-- Packs and unpacks revisions of a text, byte by byte: LZW, Base64, Adler-32 and a line diff.
local Random = require("lib.random")
local workload = require("lib.workload")

local byte, char, sub, concat, floor = string.byte, string.char, string.sub, table.concat, math.floor

local lzw = {}

function lzw.compress(text)
  local codes, next_code = {}, 256
  for i = 0, 255 do codes[char(i)] = i end
  local output, phrase = {}, ""
  local function emit(code) output[#output + 1] = char(floor(code / 256), code % 256) end
  for i = 1, #text do
    local c = sub(text, i, i)
    if codes[phrase .. c] then
      phrase = phrase .. c
    else
      emit(codes[phrase])
      codes[phrase .. c], next_code = next_code, next_code + 1
      phrase = c
    end
  end
  emit(codes[phrase])
  return concat(output)
end

function lzw.expand(data)
  local phrases, next_code = {}, 256
  for i = 0, 255 do phrases[i] = char(i) end
  local output, previous = {}, nil
  for i = 1, #data, 2 do
    local high, low = byte(data, i, i + 1)
    local phrase = phrases[high * 256 + low] or previous .. sub(previous, 1, 1)
    if previous then phrases[next_code], next_code = previous .. sub(phrase, 1, 1), next_code + 1 end
    table.insert(output, phrase)
    previous = phrase
  end
  return concat(output)
end

local base64 = {}
local ALPHABET = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/"
local DIGITS = {}
for i = 1, #ALPHABET do DIGITS[ALPHABET:byte(i)] = i - 1 end

local function letter(bits)
  local index = floor(bits) % 64 + 1
  return ALPHABET:sub(index, index)
end

function base64.encode(data)
  local output = {}
  for i = 1, #data, 3 do
    local a, b, c = data:byte(i, i + 2)
    local bits = a * 65536 + (b or 0) * 256 + (c or 0)
    output[#output + 1] = letter(bits / 262144) .. letter(bits / 4096)
      .. (b and letter(bits / 64) or "=") .. (c and letter(bits) or "=")
  end
  return concat(output)
end

function base64.decode(text)
  local output = {}
  for i = 1, #text, 4 do
    local a, b, c, d = text:byte(i, i + 3)
    local bits = DIGITS[a] * 262144 + DIGITS[b] * 4096 + (DIGITS[c] or 0) * 64 + (DIGITS[d] or 0)
    local length = DIGITS[d] and 3 or DIGITS[c] and 2 or 1
    output[#output + 1] = char(floor(bits / 65536), floor(bits / 256) % 256, bits % 256):sub(1, length)
  end
  return concat(output)
end

local function adler32(data)
  local a, b = 1, 0
  for i = 1, #data do
    a = (a + byte(data, i)) % 65521
    b = (b + a) % 65521
  end
  return b * 65536 + a
end

local function common_lines(old, new)
  local previous = {}
  for j = 0, #new do previous[j] = 0 end
  for i = 1, #old do
    local current = { [0] = 0 }
    for j = 1, #new do
      current[j] = old[i] == new[j] and previous[j - 1] + 1 or math.max(previous[j], current[j - 1])
    end
    previous = current
  end
  return previous[#new]
end

local rng = Random.new(113)

local function random_line()
  local words = {}
  for i = 1, rng:int(4, 12) do words[i] = rng:word(rng:int(1, 3)) end
  return concat(words, " ")
end

local function revise(lines)
  local revised = {}
  for i, line in ipairs(lines) do revised[i] = line end
  for _ = 1, 10 do
    table.remove(revised, rng:int(1, #revised))
    table.insert(revised, rng:int(1, #revised), random_line())
  end
  return revised
end

local lines = {}
for i = 1, 200 do lines[i] = random_line() end

local plain, packed, unchanged, checksum = 0, 0, 0, 0
for _ = 1, workload.scaled(130) do
  local revised = revise(lines)
  unchanged = unchanged + common_lines(lines, revised)
  lines = revised
  local text = concat(lines, "\n")
  local message = base64.encode(lzw.compress(text))
  assert(adler32(lzw.expand(base64.decode(message))) == adler32(text), "the archive is damaged")
  plain, packed = plain + #text, packed + #message
  checksum = workload.mix(checksum, adler32(message))
end
print(string.format("%d bytes packed into %d, %d lines unchanged, checksum %d", plain, packed, unchanged, checksum))
