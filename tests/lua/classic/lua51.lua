-- flags: --std 5.1
-- What Lua 5.1 has of its own.
require "common.numbers"
require "common.events"
require "common.logical_names"
require "common.environments"
require "common.shapes"
print(common.shapes.perimeter(100), common.shapes._PACKAGE, sides)

do -- A square is what `pow` gives, whose last bit is not always that of a product.
  local x, unlike = 1.1, 0
  for _ = 1, 20000 do
    x = (x * 1.37 + 0.11) % 97
    if x ^ 2 ~= math.pow(x, 2) then unlike = unlike + 1 end
  end
  print(unlike)
end
