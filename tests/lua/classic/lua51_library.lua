-- flags: --std 5.1
-- The syntax, library and messages of Lua 5.1.
require "common.snippets"
