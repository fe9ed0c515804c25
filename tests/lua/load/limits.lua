-- flags: --load always
-- Long flat source runs; deep source is refused, also on the small stack of a coroutine.
local function run(text, ...) return assert(load(text))(...) end

print(run("local x = ... return x" .. (" + x"):rep(9999), 1))

local branches = { "local x = ... if x == 0 then return 0" }
for i = 1, 1000 do branches[#branches + 1] = ("elseif x == %d then return %d"):format(i, -i) end
print(run(table.concat(branches, "\n") .. " end", 1000))

local rows = run("return {" .. ("{ 1, name = 'row' },"):rep(2000) .. "}")
print(#rows, rows[2000].name)

local nestings = {
  { "return ", "(", "1", ")" }, { "return ", "{", "", "}" }, { "", "do ", "", " end" }, { "return ", "- ", "1", "" },
  { "", "return function() ", "", " end" }, { "return ", "type(", "1", ")" }, { "return ", "'a' .. ", "1", "" },
}
coroutine.wrap(function()
  for _, parts in ipairs(nestings) do
    local function nested(depth) return parts[1] .. parts[2]:rep(depth) .. parts[3] .. parts[4]:rep(depth) end
    print(type((run(nested(90)))), load(nested(100000)) == nil)
  end

  -- Each level holds its items in registers, so this function has a large frame.
  local level = "{" .. ("...,"):rep(45)
  local wide = load("return " .. level:rep(5) .. ("}"):rep(5))
  local function descend(depth) return depth == 0 and 0 or #wide(1) + descend(depth - 1) end
  print(descend(300))
end)()
