#!/usr/bin/env lua
local a <const>, b <close> = 1, nil
for i = a, 10, 2 do
  if i > 3 then goto next elseif not i then break else x, t.y, t[i] = f() end
  ::next::
end
for key, value in pairs(t) do while key do repeat local done = value until done end end
do local _ENV = { print = print }; print "inner" end
return b;
