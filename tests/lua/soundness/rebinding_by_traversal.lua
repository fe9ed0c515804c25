-- The functions that change upvalues are never named.
local found = {}
for name, value in pairs(package.loaded.debug) do found[name:upper()] = value end
local setupvalue, upvaluejoin = found.SETUPVALUE, found.UPVALUEJOIN
local scale = 2
local function double(x) return x * scale end
local function apply(x) return double(x) end
local function negate(x) return -x end
local function other(x) return negate(x) end
local sum = 0
for i = 1, 300 do
  if i == 100 then setupvalue(double, 1, 0.5) end
  if i == 200 then upvaluejoin(apply, 1, other, 1) end
  sum = sum + apply(i)
end
print(sum, scale)
-- specialised: apply, double
