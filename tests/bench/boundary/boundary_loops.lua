-- The Lua side of the benchmarks of the boundary.
local M = {object = {health = 0.0, name = "x"}, array = {1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0, 8.0}}
function M.add(a, b) return a + b end
function M.lua_calls_c(n) local f, s = cadd, 0.0 for _ = 1, n do s = f(s, 1.0) end assert(s == n) end
function M.method(n) local v, s = newvec(1, 2, 3), 0.0 for _ = 1, n do s = s + v:getx() end assert(s == n) end
function M.index_field(n) local v, s = newfvec(1, 2, 3), 0.0 for _ = 1, n do s = s + v.x end assert(s == n) end
function M.new_userdata(n) local f, v = newvec for _ = 1, n do v = f(1.0, 2.0, 3.0) end return v end
function M.new_userdata_gc(n) local f, v = newgvec for _ = 1, n do v = f(1.0, 2.0, 3.0) end return v end
function M.yielder() local y = coroutine.yield while true do y(1) end end
return M
