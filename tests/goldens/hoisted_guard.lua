-- The first round checks the field. The others check nothing, and poll only between strips.
local function total(settings, count)
  local sum = 0
  for i = 1, count do sum = sum + i * settings.factor end
  return sum
end
print(total({factor = 3}, #arg))
