-- `%`, `math.fmod` and `2 ^ n` avoid the C library where they can, and must agree with it to the last bit.
local function digest(sum, number)
  if number ~= number then return sum * 31 end
  return (sum ~ (sum >> 29)) * 1099511628211 + string.unpack("i8", string.pack("d", number))
end

local function neighbour(number, distance)
  return (string.unpack("d", string.pack("i8", string.unpack("i8", string.pack("d", number)) + distance)))
end

local function remainders(sum, a, b)
  for _, x in ipairs { a, -a } do
    sum = digest(digest(sum, x % b), math.fmod(x, b))
    sum = digest(digest(sum, x % -b), math.fmod(x, -b))
  end
  return sum
end

local divisors = { 1.0, 0.1, 1 / 3, 2 * math.pi, 360.0, 1e7, 2 ^ 31 - 1, 2 ^ 32, 2 ^ 53 - 1, 1e-300, 3e-310, 1e290 }

-- Around a multiple of the divisor, the rounded quotient may be one too large.
for _, divisor in ipairs(divisors) do
  local sum = 0
  for bits = 0, 70 do
    for offset = -2, 2 do
      for distance = -2, 2 do
        sum = remainders(sum, neighbour((2 ^ bits + offset) * divisor, distance), divisor)
      end
    end
  end
  print(divisor, sum)
end

local edges = { 0.0, 5e-324, 2 ^ -1022, 2 ^ -971, 2 ^ -970, 0.5, 3.0, 2 ^ 63, 1e300, 1.7976931348623157e308, 1 / 0, 0 / 0 }
local sum = 0
for _, a in ipairs(edges) do
  for _, b in ipairs(edges) do sum = remainders(sum, a, b) end
end
print("edges", sum)

local function by_constants(count)
  local total, seed = 0, 1.0
  for i = -count, count do
    seed = (seed * 1103515245 + 12345) % 2 ^ 31
    total = digest(digest(digest(total, seed), i * 0.37 % 1), i * 0.1 % -0.3)
  end
  return total
end
print("constants", by_constants(2000))

sum = 0
for _, a in ipairs(edges) do sum = digest(digest(digest(sum, a % 2 ^ 32), -a % 2 ^ 32), neighbour(a, -1) % 1) end
print("by powers of two", sum)

sum = 0
for exponent = -1080, 1030 do sum = digest(sum, 2 ^ exponent) end
for _, exponent in ipairs { -0.0, 0.5, -0.5, 1e10, -1e10, 1 / 0, -1 / 0, 0 / 0 } do sum = digest(sum, 2 ^ exponent) end
print("shifts", sum)
-- specialised: loop 44, remainders
