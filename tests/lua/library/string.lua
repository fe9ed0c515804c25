-- Formats, patterns and packing at their edges.
local probe = require "probe"

probe("flags", string.format, "%#x %#o %+.0f % d %-4d| %04d %5.2s", 255, 8, 0.5, 1, 2, -3, "abc")
probe("floats", string.format, "%.3f %.0f %5.1f %g %g %.17g %a", 0.0005, 1.5, -0.04, 1e5, 1e6, 0.1, 1)
probe("literals", string.format, "%q %q %q %q", "\r1\0a\n", math.mininteger, 0.5, -1 / 0)
for _, format in ipairs { "%", "%F", "%#d", "%100f", "%100a", "%5q", "%05s" } do
  probe(format, string.format, format, "text")
end

probe("empty matches", string.gsub, "abc", "%w*", "-")
probe("positions", string.gsub, "abc", "()b()", "%2%1")
probe("false keeps a match", string.gsub, "abc", ".", { a = false, b = 1.5 })
probe("a missing capture", string.gsub, "abc", "b", "%2")
probe("a caret in gmatch", string.gmatch("a^b", "^b"))
probe("a start past the end", string.find, "abc", "", 5)
probe("brackets in a set", string.match, "a]-", "[]a]+[b-]")
probe("a fault that is not reached", string.find, "b", "a[")

-- A coroutine's first stack is small, and its neighbours show it if a match runs over the end.
local function nested(depth)
  if depth == 0 then return #("a"):rep(190):match(("a?"):rep(190) .. "%f[%z]") end
  return nested(depth - 1) + 0
end
local workers, total = {}, 0
for i = 1, 40 do
  workers[i] = coroutine.wrap(function() return coroutine.yield() + nested(i * 8) end)
  workers[i]()
end
for i = 1, #workers do total = total + workers[i](i) end
print("deep backtracking at each depth of a coroutine:", total)

probe("alignment", string.pack, ">!4 b i4 Xi8 s1 z", 1, -2, "ab", "c")
probe("a wide integer", string.unpack, "<i16", ("\255"):rep(16))
probe("too wide", string.unpack, "<I9", ("\1"):rep(9))
probe("an overflow", string.pack, "i1", 128)
probe("an unfinished string", string.unpack, "z", "abc")
probe("a separator", string.rep, "ab", 3, ",")
probe("extreme positions", string.sub, "abc", math.mininteger, math.maxinteger)
probe("arithmetic", function() return "0x10" + "1e1", "7" // "2", -" 2 " end)
probe("arithmetic on a word", function() return "a" * 2 end)
