-- flags: --std 5.2
-- The syntax, library and messages of Lua 5.2.
require "common.snippets"
