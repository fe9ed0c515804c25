-- Single inheritance in the style of the usual class libraries: call a class to make an instance.
local Object = { name = "Object" }
Object.__index = Object

function Object:init() end

local function instantiate(class, ...)
  local instance = setmetatable({}, class)
  instance:init(...)
  return instance
end

function Object:extend(name)
  local class = {}
  for key, value in pairs(self) do
    if key:sub(1, 2) == "__" then
      class[key] = value
    end
  end
  class.__index = class
  class.name = name
  class.super = self
  return setmetatable(class, { __index = self, __call = instantiate })
end

function Object:include(mixin)
  for key, method in pairs(mixin) do
    self[key] = method
  end
end

function Object:is(wanted)
  local class = getmetatable(self)
  while class do
    if class == wanted then
      return true
    end
    class = rawget(class, "super")
  end
  return false
end

return Object
