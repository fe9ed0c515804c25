local prices, taxes = require "prices", require "taxes"

function total(item, count)
  local sum = 0
  for _ = 1, count do sum = sum + prices[item] end
  return taxes.with_tax(sum)
end
