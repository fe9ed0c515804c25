-- Valid, lax and broken UTF-8.
local probe = require "probe"

local function codes(...)
  local found = {}
  for position, code in utf8.codes(...) do found[#found + 1] = ("%d=%X"):format(position, code) end
  return table.concat(found, " ")
end

probe("each length", utf8.char, 0x7F, 0x80, 0x800, 0x10000, 0x7FFFFFFF)
probe("too large", utf8.char, 0x80000000)
for _, case in ipairs {
  { "valid", "aé€" }, { "overlong", "\xC0\x80" }, { "surrogate", "\u{D800}" }, { "beyond Unicode", "\u{110000}" },
  { "cut short", "a\xE2\x82" }, { "stray continuation", "é\x80" },
} do
  local name, text = case[1], case[2]
  probe(name, utf8.len, text)
  probe("  lax", utf8.codepoint, text, 1, -1, true)
  probe("  codes", codes, text)
end
probe("from the end", utf8.offset, "aé€", -1)
probe("the start of a character", utf8.offset, "aé€", 0, 6)
probe("past the end", utf8.offset, "aé€", 5)
probe("from inside a character", utf8.offset, "aé€", 1, 3)
probe("a start out of bounds", utf8.len, "a", 3)
