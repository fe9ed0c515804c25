-- Whole numbers behave as floats in hot code, also where they outgrow what an integer may stand for.
local function exactly(number) return ("%.17g"):format(number) end

local function sum_of_squares(n, scale)
  local sum = 0
  for i = 1, n do
    local x = i * scale
    sum = sum + x * x
  end
  return sum
end
print(exactly(sum_of_squares(300, 1)), exactly(sum_of_squares(300, 100003)), sum_of_squares(300, 100003))

local function fibonacci(n)
  local a, b = 0, 1
  for _ = 1, n do a, b = b, a + b end
  return a
end
for n = 70, 100, 5 do io.write(exactly(fibonacci(n)), " ") end
print()

local seed, counts = 42, {}
for _ = 1, 300 do
  seed = (seed * 1103515245 + 12345) % 2147483648
  counts[seed % 7 + 1] = (counts[seed % 7 + 1] or 0) + 1
end
print(seed, unpack(counts, 1, 7))

local function product(a, b) return a * b end
local zeros = {}
for a = -1, 1 do
  for b = -1, 1 do
    zeros[#zeros + 1] = table.concat({ 1 / product(a, b), 1 / (a * b + a * a * b), 1 / -a, 1 / (b - a * b), 1 / math.ceil(a / 4) }, "/")
  end
end
print(table.concat(zeros, " "))

local near = 2 ^ 52 - 3
for i = 1, 6 do
  near = near + 1
  io.write(exactly(near), " ", exactly(near + near + i), " ", exactly(near * 3 % 7), " ")
end
print()

for i = 2 ^ 53 - 4, 2 ^ 53 - 1, 2 do io.write(exactly(i), " ") end
for i = 1, math.huge, 2 ^ 51 do
  io.write(exactly(i), " ")
  if i > 2 ^ 53 then break end
end
for i = 1, math.huge do
  if i * i > 1000 then print(i) break end
end

local keyed = {}
for i = 1, 50 do keyed[i * 2 ^ 48], keyed[i / 1] = i, -i end
print(keyed[2 ^ 53], keyed[3], #keyed, 7 % 0 ~= 7 % 0, ("abcdef"):sub(#keyed / 20), ("%d"):format(#keyed / 3))
