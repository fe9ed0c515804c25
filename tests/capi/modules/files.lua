local lfs = require "lfs"

local folder = os.tmpname()
assert(os.remove(folder))
print(lfs.mkdir(folder), select(2, lfs.mkdir(folder)))

for _, name in ipairs { "b", "a" } do
  local file = assert(io.open(folder .. "/" .. name, "w"))
  print(lfs.lock(file, "w"), lfs.unlock(file), lfs.setmode(file, "binary"))
  file:write(name:rep(10))
  file:close()
  assert(not pcall(lfs.lock, file, "w"))
end
assert(lfs.touch(folder .. "/a", 1000, 2000))
print(lfs.attributes(folder .. "/a").size, lfs.attributes(folder .. "/a", "modification"))

local names = {}
for name in lfs.dir(folder) do names[#names + 1] = name end
table.sort(names)
print(table.concat(names, " "))

-- From Lua 5.4 on, leaving the loop closes the folder.
local step, listing, first, closing = lfs.dir(folder)
for _ in step, listing, first, closing do break end
if closing then print(pcall(step, listing)) end
print(pcall(lfs.attributes, folder, "colour"))

print(os.remove(folder .. "/a"), os.remove(folder .. "/b"), lfs.rmdir(folder))
