-- flags: --std luajit
-- What LuaJIT has of its own.
require "common.numbers"
require "common.events"
require "common.logical_names"
require "common.environments"
require "common.words"
require "common.shapes"
print(common.shapes.perimeter(100), common.shapes._PACKAGE, sides)
