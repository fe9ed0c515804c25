-- flags: --std 5.2
-- What Lua 5.2 has of its own.
require "common.numbers"
require "common.events"
require "common.logical_names"
require "common.words"
require "common.shapes"
print(common.shapes.perimeter(100), common.shapes._PACKAGE, sides)

-- A loop that is entered in its middle.
local function ratio(n, from_the_middle)
  local total = 0
  if from_the_middle then goto middle end
  ::top::
  total = total + n * n / 4
  ::middle::
  n = n - 1
  if n > 0 then goto top end
  return total
end
print(ratio(9, false), ratio(9, true))

do -- A square is what `pow` gives, whose last bit is not always that of a product.
  local x, unlike = 1.1, 0
  for _ = 1, 20000 do
    x = (x * 1.37 + 0.11) % 97
    if x ^ 2 ~= math.pow(x, 2) then unlike = unlike + 1 end
  end
  print(unlike)
end
