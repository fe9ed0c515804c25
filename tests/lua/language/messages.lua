-- Run-time errors name the value and the line as Lua does.
local function show(f, ...) print(select(2, pcall(f, ...))) end
local up, object = nil, { inner = {} }

show(function() local own; own() end)
show(function() up() end)
show(function() missing() end)
show(function() object.inner.absent() end)
show(function() object:absent() end)
show(function() up:method() end)
show(function() ("text")() end)
show(function() (up or missing)() end)
show(function() print.field = 1 end)
show(function() return object[1].x end)
show(function() return object[1000].x end)
show(function(key) return object[key].x end, "k")
show(function() local key <const> = "folded"; return object[key].x end)
show(function() local _ENV = {}; return absent.x end)
show(function() local _ENV = nil; absent = 1 end)
show(function() return _ENV.absent.x end)
show(function() return (function() end)().x end)
show(function() return 1 + up end)
show(function() return -object.inner end)
show(function() return #missing end)
show(function(half) return 1 | half end, 0.5)
show(function() return "a" .. object .. "b" end)
show(function() return object < 1 end)
show(function() return object > 1 end)
show(function() return { [up] = 1 } end)
show(function() for _ in object do end end)
show(function(captured) local function set() captured = nil end; set(); captured() end)

show(function()
  return 1
    +
    up
end)
show(function()
  object
    .inner
    .absent
    .deeper = 1
end)
show(function()
  missing
  (
    1
  )
end)
show(function()
  for _ in
    up
  do
  end
end)
show(function()
  function up.field()
  end
end)
show(function()
  return object
    <
    object
end)
