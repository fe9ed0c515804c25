module(..., package.seeall)

sides = 4

function perimeter(count)
  local total = 0
  for i = 1, count do total = total + math.floor(i / 2) * sides end
  return total
end
