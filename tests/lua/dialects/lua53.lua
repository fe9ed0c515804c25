-- flags: --std 5.3 --load always
-- Where the language of Lua 5.3 differs from that of 5.4.
local function show(f, ...) print(select(2, pcall(f, ...))) end
local function refusal(text) print(select(2, load(text, "=text"))) end

print(_VERSION, "10" + 1, "3" | 4, 10 // "4")
show(function() local word = "ten"; return word + 1 end)
show(function() return "ten" + 1 end)
show(function() local t = {}; return t[1].x end)
show(function() for _ = 1, "many" do end end)
show(function() for _ in nil do end end)

-- A generic `for` has no closing value, so a call in it can be a tail call.
local closable = setmetatable({}, { __close = function() print "closed" end })
for _ in next, { 1 }, nil, closable do end
local function countdown(n) for _ in next, { 1 } do if n == 0 then return "flat" end return countdown(n - 1) end end
print(countdown(300000))

do
  local passes = 0
  ::again::
  passes = passes + 1
  do goto again; ::again:: end
  print(passes)
end

refusal "local x <const> = 1"
refusal "break"
refusal "return '\\u{110000}'"
print(load "return 1or 2" ())

-- A float loop subtracts its step and adds it again before the first pass.
for x = 0.1, 0.2, 1 do print(("%.17g"):format(x)) end
for x = 1, 2, math.huge do print(x) end

do -- A square is what `pow` gives, whose last bit is not always that of a product.
  local x, unlike = 1.1, 0
  for _ = 1, 20000 do
    x = (x * 1.37 + 0.11) % 97
    if x ^ 2 ~= math.pow(x, 2) then unlike = unlike + 1 end
  end
  print(unlike)
end
