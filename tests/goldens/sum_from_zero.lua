-- Both variables start as integers. That must not cost the later rounds their bold version.
local function energy(samples)
  local sum, last = 0, 0
  for i = 1, #samples do
    sum = sum + samples[i]
    last = last * last + 0.25
  end
  return sum, last
end
local samples = {}
for i = 1, 100 do samples[i] = i / 2 end
print(energy(samples))
