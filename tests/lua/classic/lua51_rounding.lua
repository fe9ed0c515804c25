-- flags: --std 5.1
local function roundings(x)
  return string.format("%.17g %.17g %.17g %.17g", math.floor(x), math.ceil(x), x % 1, (x * 73856093 + 1) % 1000)
end

for _, size in ipairs { 0.0, 5e-324, 0.49999999999999994, 0.5, 0.7, 1.0, 1.5, 2.5, 2 ^ 51 + 0.5, 2 ^ 52 - 0.5, 2 ^ 52 + 1, 1e200 } do
  print(roundings(size), roundings(-size))
end
-- specialised: roundings
