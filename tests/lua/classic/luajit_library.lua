-- flags: --std luajit
-- The syntax, library and messages of LuaJIT.
require "common.snippets"

local buffer = require "string.buffer"
local text = buffer.new():put("a", 1.5, setmetatable({}, { __tostring = function() return "!" end })):putf("%5.1f|", 0.25)
print(#text, text:tostring(), text .. "?", text:skip(1):get(2, 1, nil))
print(pcall(text.put, text, {}))
local function hex(bytes) return (bytes:gsub(".", function(byte) return ("%02x"):format(byte:byte()) end)) end
print(hex(buffer.encode { 1, "two", { x = false } }), #buffer.encode(("x"):rep(300)), #buffer.encode(("x"):rep(9000)))
local Class = {}
local coder = buffer.new { dict = { "name" }, metatable = { Class } }
print(hex(coder:encode(setmetatable({ name = "n" }, Class)):tostring()), getmetatable(coder:decode()) == Class, #coder)
print(buffer.decode(buffer.encode { [0] = "zero", list = { -0.5 } }).list[1], pcall(buffer.encode, print))
print(pcall(buffer.decode, "\12\9\1"))
print(pcall(buffer.decode, "\1\1"))

local list = require "table.new" (4, 1)
list[1], list[2], list.key = 1, 2, 3
require "table.clear" (list)
print(next(list), #list, jit.version_num, jit.off(), jit.opt.start(2), package.loaded.bit == bit)
