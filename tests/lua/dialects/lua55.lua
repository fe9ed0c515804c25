-- flags: --std 5.5 --load always
-- Where the language of Lua 5.5 differs from that of 5.4.
local function show(f, ...) print(select(2, pcall(f, ...))) end
local function refusal(text) print(select(2, load(text, "=text"))) end

print(_VERSION, 0.1 + 0.2)

do
  global print
  global first, second = 1, 2
  global function twice(n) return n > 0 and 2 + twice(n - 1) or 0 end
  local first = "local"
  print(first, second, twice(3))
  global first
  print(first)
end
show(function() global first = 3 end)

do
  global <const> *
  local <const> a, b = 1, 2
  print(a + b, math.pi > 3)
end

local function named(head, ...rest)
  rest[1], rest.n = head, rest.n + 1
  local function count() return rest.n end
  return count(), (...), ...
end
print(named("head", "a", "b"))
show(function(...rest) rest.n = "many"; return ... end)
print(load("return function(...v) v[2] = 0; return v.n, ... end" .. os.date "")()(1, 2, 3))

refusal "global x; return y"
refusal "global <const> x; x = 1"
refusal "global x <close>"
refusal "for i = 1, 2 do i = 0 end"
refusal "for k, v in f do v = 0; k = 0 end"
refusal "return function(...v) v = nil end"
refusal "goto l; global x; ::l:: x = 1"
refusal "break"
