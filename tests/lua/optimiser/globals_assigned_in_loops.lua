-- A global that is overwritten in place must still meet __newindex, those who inherit it, and the collector.
local heir = setmetatable({}, { __index = _G })
local fallbacks = 0
counter, held = 0, {}
for i = 1, 3000 do
  counter = (counter or 0) + 1
  held = { i }
  if i % 1000 == 0 then
    print(counter, heir.counter, heir.held[1], fallbacks)
    counter = nil
    print(heir.counter)
  end
  if i == 1500 then
    setmetatable(_G, { __newindex = function(t, key, value)
      fallbacks = fallbacks + 1
      rawset(t, key, value * 100)
    end })
  end
  if i == 2500 then
    for n = 1, 200 do rawset(_G, "filler" .. n, n) end
  end
end

local original, kinds = type, {}
for i = 1, 6 do
  type = i % 3 == 0 and function() return "replaced" end or original
  kinds[i] = type(i)
end
print(table.concat(kinds, " "))
-- specialised: loop 6, loop 26
