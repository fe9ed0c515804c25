-- Searching for modules.
local probe = require "probe"
local registry = debug.getregistry()

package.path, package.cpath = "one/?.lua;two/?/?.lua", "?.so"
local function require_at_run_time(name) return _G["require"](name) end

probe("every place is named", require_at_run_time, "a.b")
probe("a name ends at a zero", function() return require_at_run_time "string\0ignored" == string end)
probe("other separators", package.searchpath, "a::b", "?.x;", "::", "+")
probe("a path ends at a zero", package.searchpath, "a\0b", "?.x\0;?.y")
package.path = 7
probe("a number is a path", require_at_run_time, "a")
package.path = nil
probe("nil is not", require_at_run_time, "a")

function package.preload.silent() end
function package.preload.refusing() return false end
function package.preload.registering(name, data) package.loaded[name] = data end
for _, name in ipairs { "silent", "silent", "refusing", "refusing", "registering" } do
  probe(name, require_at_run_time, name)
end

local searchers = package.searchers
package.searchers = { function() return "first reason" end, function() end, function() return 2 end }
probe("reasons are gathered", require_at_run_time, "a")
package.searchers = searchers

registry._LOADED, registry[2] = { only = "here" }, { step = 3 }
package.path = "?.lua"
local only, sandboxed = require_at_run_time "only", require "sandboxed"
registry._LOADED, registry[2] = package.loaded, _G
step = 1
probe("the registry says what is loaded", function() return only, package.loaded.sandboxed end)
probe("and which globals a module gets", sandboxed)
