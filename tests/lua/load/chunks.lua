-- flags: --load always
-- Code that is loaded at run time shares values, errors and yields with compiled code.
local function section(title) print("-- " .. title) end

-- Appending keeps the compiler from translating the text ahead of time.
local suffix = os.getenv "no such variable" or ""
local function compile(text, ...) return load(text .. suffix, ...) end
local function run(text, ...) return assert(compile(text, "=chunk"))(...) end

section "every kind of instruction"
print(run([[
  local a, b = ...
  return a + b, a - b, a * b, a / b, a % b, a // b, a ^ b, -a, a & b, a | b, a ~ b, a << b, a >> b, ~a, a .. b,
    a == b, a < b, a <= b, not a]], 7, 2))
print(run("local a, b = ... return a + b, a % b, a // b, a & b, a < b, a == 7", 7.0, 2))
print(run [[
  local t, sum = { 1, 2, x = 3, select(1, 4, 5) }, 0
  for i = 1, #t do t[i] = t[i] * 2 end
  for x = 1, 2, 0.5 do sum = sum + x end
  for _, v in pairs(t) do sum = sum + v end
  t[#t], t.x = nil, nil
  t[("long"):rep(20)] = sum
  return sum, #t, t.x, t.longlonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglonglong]])
print(run [[
  local count = 0
  local function step(n) count = count + 1; if n > 0 then return step(n - 1) end return "done" end
  local guard <close> = setmetatable({}, { __close = function() print("closed", count) end })
  return step(300000), (function(...) return ... end)(1, nil)]])

section "metamethods, errors and yields cross over"
local Box = run [[return { __add = function(a, b) return coroutine.yield(b) end, __index = function(_, k) return k end }]]
local box = setmetatable({}, Box)
local resume = coroutine.wrap(function() return run("local f, box = ... return f(box.key)", function(k) return box + k end, box) end)
print(resume(), resume "resumed")
print(pcall(run, "local t = {}\nreturn t.a.b"))
print(pcall(run, "return 1 // 0"))
print(pcall(run, "local f = ...\n\nf()", function() error("blamed on the caller", 2) end))
print(select(2, pcall(run, "local function f() return 1 + f() end f()")):match "stack overflow")

section "syntax errors, names and environments"
print(compile("x = = 1"))
print(compile("\n\nfor", "@file.lua"))
print(compile("return 1", "text", "b"))
local environment = {}
compile("x = 1; _ENV = {}; y = 2", "=env", "t", environment)()
print(environment.x, environment.y, x)
local pieces = { "return ", "'read", " in pieces'" }
print(load(function() return table.remove(pieces, 1) end)())

section "dumps"
local outer = run [[
  local unrelated = function() return "left out of the dump" end
  local up = 5
  return function(n) local function twice() return n * 2 end return twice(), "a\0b", up end]]
local dump = string.dump(outer)
local copy = assert(load(dump, "dump", "b"))
debug.setupvalue(copy, 1, "set")
print(select("#", copy(4)), (copy(4)), select(3, copy(4)), dump == string.dump(copy), dump:find "left out")
print(pcall(copy))
local stripped = string.dump(outer, true)
print(#stripped < #dump, stripped:find "chunk", (load(stripped)(21)))

section "upvalues can be inspected"
local first, second = run "local a, b = 1, 2 return function() return a end, function() return b end"
debug.upvaluejoin(first, 1, second, 1)
debug.setupvalue(second, 1, "joined")
print(first(), debug.getupvalue(second, 1))

section "code lives as long as a closure of it, and no longer"
local survivor = run "return function() return function() return 'a constant of the chunk' end end"
collectgarbage()
local before = collectgarbage "count"
local padding = ("x"):rep(10000)
for i = 1, 300 do run("return { key" .. i .. " = '" .. padding .. "' }") end
collectgarbage()
print(survivor()(), collectgarbage "count" - before < 200)
