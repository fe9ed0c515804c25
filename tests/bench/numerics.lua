-- An engineer's script over arrays of numbers: heat flow, linear systems, a Fourier transform and statistics.
local Random = require("lib.random")
local workload = require("lib.workload")

local rng = Random.new(101)

function matrix(rows, columns, fill)
  local m = {}
  for i = 1, rows do
    m[i] = {}
    for j = 1, columns do m[i][j] = fill and fill(i, j) or 0 end
  end
  return m
end

function multiply(a, b)
  local product = matrix(#a, #b[1])
  for i = 1, #a do
    for j = 1, #b[1] do
      local sum = 0
      for k = 1, #b do sum = sum + a[i][k] * b[k][j] end
      product[i][j] = sum
    end
  end
  return product
end

-- Gaussian elimination with partial pivoting. Overwrites its arguments.
function solve(a, b)
  local n = #a
  for column = 1, n do
    local pivot = column
    for row = column + 1, n do
      if math.abs(a[row][column]) > math.abs(a[pivot][column]) then pivot = row end
    end
    a[column], a[pivot] = a[pivot], a[column]
    b[column], b[pivot] = b[pivot], b[column]
    for row = column + 1, n do
      local factor = a[row][column] / a[column][column]
      for k = column, n do a[row][k] = a[row][k] - factor * a[column][k] end
      b[row] = b[row] - factor * b[column]
    end
  end
  local x = {}
  for row = n, 1, -1 do
    local sum = b[row]
    for k = row + 1, n do sum = sum - a[row][k] * x[k] end
    x[row] = sum / a[row][row]
  end
  return x
end

function diffuse(plate, steps, rate)
  local size = #plate
  local scratch = matrix(size, size, function(i, j) return plate[i][j] end)
  for _ = 1, steps do
    for i = 2, size - 1 do
      local above, row, below = plate[i - 1], plate[i], plate[i + 1]
      for j = 2, size - 1 do
        scratch[i][j] = row[j] + rate * (above[j] + below[j] + row[j - 1] + row[j + 1] - 4 * row[j])
      end
    end
    plate, scratch = scratch, plate
  end
  return plate
end

-- In place, on arrays that count from zero; n is a power of two.
function fft(re, im, n)
  local j = 0
  for i = 0, n - 2 do
    if i < j then re[i], re[j], im[i], im[j] = re[j], re[i], im[j], im[i] end
    local bit = n / 2
    while bit <= j do j, bit = j - bit, bit / 2 end
    j = j + bit
  end
  local half = 1
  while half < n do
    for k = 0, half - 1 do
      local angle = -math.pi * k / half
      local wr, wi = math.cos(angle), math.sin(angle)
      for even = k, n - 1, 2 * half do
        local odd = even + half
        local tr, ti = wr * re[odd] - wi * im[odd], wr * im[odd] + wi * re[odd]
        re[odd], im[odd] = re[even] - tr, im[even] - ti
        re[even], im[even] = re[even] + tr, im[even] + ti
      end
    end
    half = half * 2
  end
end

function mean_and_deviation(values)
  local sum, squares = 0, 0
  for _, value in ipairs(values) do sum = sum + value end
  local mean = sum / #values
  for _, value in ipairs(values) do squares = squares + (value - mean) ^ 2 end
  return mean, math.sqrt(squares / #values)
end

function noise()
  return rng:float() - 0.5
end

local results = { solution = 0, heat = 0, mean = 0, deviation = 0 }
for trial = 1, workload.scaled(80) do
  local system, loads = multiply(matrix(50, 50, noise), matrix(50, 50, noise)), {}
  for i = 1, #system do
    system[i][i] = system[i][i] + 5
    loads[i] = i
  end
  results.solution = results.solution + solve(system, loads)[25]

  local plate = matrix(64, 64, function(i) return i == 1 and 100 + trial % 10 or 20 end)
  results.heat = results.heat + diffuse(plate, 40, 0.2)[5][32]

  local re, im, spectrum = {}, {}, {}
  for i = 0, 4095 do re[i], im[i] = math.sin(i * 0.05) + noise(), 0 end
  fft(re, im, 4096)
  for i = 1, 2048 do spectrum[i] = math.sqrt(re[i] * re[i] + im[i] * im[i]) end
  local mean, deviation = mean_and_deviation(spectrum)
  results.mean, results.deviation = results.mean + mean, results.deviation + deviation
end
for _, name in ipairs { "solution", "heat", "mean", "deviation" } do
  print(string.format("%-10s %.5f", name, results[name]))
end
