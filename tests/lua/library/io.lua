-- Files and processes, also when they fail.
local probe = require "probe"

local name = os.tmpname()
local function holding(contents)
  assert(assert(io.open(name, "w")):write(contents)):close()
  return assert(io.open(name))
end
local function read(contents, ...)
  local file <close> = holding(contents)
  return file:read(...)
end

probe("numerals", read, "0x1p4 -.5e1 1e 2", "n", "n", "n", "n")
probe("a numeral stops at a letter", read, "12ab", "n", "a")
probe("lines", read, "a\0b\n\nc", "l", "L", "l", "l")
probe("counts", read, "abc", 0, 2, 5, 0)
probe("all, at the end", read, "", "a", "a", "l")
probe("a count in a string", read, "abc", "2")
probe("lines around the buffer's size", function()
  local lengths = {}
  holding(("x"):rep(254) .. "\n" .. ("x"):rep(255) .. "\n" .. ("\0"):rep(255)):close()
  for line in io.lines(name, "L") do lengths[#lengths + 1] = #line end
  return table.unpack(lengths)
end)

local file = holding "abcdef"
probe("seeking", function() return file:seek("end", -2), file:read(1), file:seek() end)
probe("seeking before the start", file.seek, file, "set", -1)
probe("writing to an input", file.write, file, "x", "y")
probe("reading from an output", io.stderr.read, io.stderr)
probe("still checks each argument", function() return file:write("x", {}) end)
local lines = file:lines()
probe("closing", file.close, file)
probe("lines of a closed file", lines)
probe("closing again", io.close, file)
probe("closing a standard file", io.stdout.close, io.stdout)
probe("a bad mode", io.open, name, "rb+")
probe("a missing file", io.open, "no/such/file")
probe("lines of a missing file", io.lines, "no/such/file")
probe("lines of a folder", io.lines ".")
os.remove(name)
