-- flags: --debug --load always
-- Line events and locals are the same in compiled and in loaded code.
local function trace(f)
  local lines, first = {}, debug.getinfo(f, "S").linedefined
  debug.sethook(function(_, line)
    if debug.getinfo(2, "f").func == f then lines[#lines + 1] = line - first end
  end, "l")
  f()
  debug.sethook()
  print(table.concat(lines, " "))
end

trace(function()
  local sum = 0
  for i = 1, 2 do
    sum = sum + i
  end
  for _, v in ipairs { 1, 2 } do
    if v == 1 then
      sum = 0
    else
      sum = 1
    end
  end
  while sum < 3 do sum = sum + 1 end
end)

for _, text in ipairs {
  "local sum = 0\nfor i = 1, 2 do\nsum = sum + i\nend",
  "for _ in pairs { 1, 2, 3 } do local a end",
  "local n = 0\nrepeat\nn = n + 1\nuntil n == 2",
  "local n = 0\n::top::\nn = n + 1\nif n < 2 then\ngoto top\nend\nreturn n",
} do
  trace(load(text))
end

function show_locals()
  local shown = {}
  for i = 1, math.huge do
    local name, value = debug.getlocal(2, i)
    if not name or name == "(temporary)" then break end
    if name ~= "(for state)" then shown[#shown + 1] = name .. "=" .. (type(value) == "function" and "f" or value) end
  end
  print(table.concat(shown, " "))
  debug.setlocal(2, 1, "changed")
end

local text = [[
  local a, b = ...
  local function get() return a end
  do local gone = 0 end
  for i = 5, 5 do show_locals() end
  return get()]]
print(load(text .. os.date "")(1, 2))

-- Calls and returns of compiled functions are reported too.
local events = {}
local worker = coroutine.create(function()
  coroutine.yield()
  return 1
end)
debug.sethook(worker, function(event) events[#events + 1] = event end, "clr")
while coroutine.resume(worker) do end
print(table.concat(events, " "))

-- The last line is active even after a `return`, and a stripped function has neither lines nor names.
local function active_lines(f)
  local lines, first = {}, debug.getinfo(f, "S").linedefined
  for line in pairs(debug.getinfo(f, "L").activelines) do lines[#lines + 1] = line - first end
  table.sort(lines)
  return table.concat(lines, " ")
end
local function increment(number)
  return number + 1, events
end
local stripped = load(string.dump(increment, true))
print(active_lines(increment), debug.getlocal(increment, 1), pcall(increment))
for _, f in ipairs { stripped, load(string.dump(stripped)) } do
  print(debug.getlocal(f, 1), (debug.getupvalue(f, 1)), pcall(f))
end
