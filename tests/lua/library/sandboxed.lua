-- package.lua loads this with other globals.
return function()
  local sum = 0
  for _ = 1, 1000 do sum = sum + step end
  return sum, math and math.floor(sum / 7)
end
