local count = 0
local function outer(first, ...)
  local function inner() count = count + 1; return first, count end
  return inner, select("#", ...), (...), { ... }
end
function object.part:method(x) return self:other { x } "text" (outer(x)) end
