-- Runs a program from its text, so that luapp's evaluator gets it and its compiler does not.
require "observe"

local path = "./" .. arg[1] .. ".lua"
local file = assert(io.open(path))
local text = file:read("*a")
file:close()
assert((loadstring or load)(text, "@" .. path))()
