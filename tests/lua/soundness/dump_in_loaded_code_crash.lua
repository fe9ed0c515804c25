-- A copy made with string.dump has fresh upvalues: the first is the table of globals.
-- "dump" is named only in code that is loaded at run time.
local clone = assert(load(table.concat({"local f = ...", "return load(string.dump(f))"}, "\n")))
local count = 0
local function bump() count = count + 1 end
local function run(n) for i = 1, n do bump() end end
run(100)
print(count)
local ok = pcall(clone(run), 100)
print(ok)
-- specialised: run
