-- The library's fast paths give what its general ones would.
local function section(title) print("-- " .. title) end
local function quoted(...)
  local values = table.pack(...)
  for i = 1, values.n do values[i] = ("%q"):format(values[i]) end
  return table.concat(values, " ")
end

section "a repetition looks ahead only as far as is safe"
for _, case in ipairs {
  { "  a b  ", "^%s*(.-)%s*$" }, { "aab", "(a*)a?b" }, { "aa", "(a*)b*a" }, { "aa", "a?b?a$" }, { "ab", "a?b" },
  { "a,b", "([^,]*),?(.*)" }, { "a\0b", "(.-)%z" }, { "ab", ".-%f[%z]" }, { "ab ab", "(%a+)%f[%A] %1" },
  { "aab", "a-%f[b]" }, { "xay", "a-y" }, { "xy", "x*$" }, { "", "^a-$" }, { "a(b)c", ".-%b()" }, { "aaa", "(a+)%1" },
  { "abc", "[^%z\1-\255]*" }, { "b", "a*%" }, { "b", "a+%" },
} do
  print(case[2], quoted(pcall(string.find, case[1], case[2])))
end

section "every short pattern over a small alphabet"
local items = { "" }
for _, class in ipairs { "a", ".", "[^a]" } do
  for _, quantifier in ipairs { "", "*", "+", "-", "?" } do items[#items + 1] = class .. quantifier end
end
for _, first in ipairs(items) do
  local digest = 0
  for _, second in ipairs(items) do
    for _, last in ipairs { "", "$", "b", "a*b?$" } do
      local text = ("aab ba"):gsub("(" .. first .. ")" .. second .. last, "<%1>")
      for i = 1, #text do digest = (digest * 31 + text:byte(i)) % 1000003 end
    end
  end
  io.write(digest, " ")
end
print()

section "case changes, eight characters at a time and one by one"
for _, text in ipairs { "@AZ[`az{", "0@AZ[`az{\127\0mixed Case", "ascii first, then \200\233 and More" } do
  print(quoted(text:upper(), text:lower()))
end

section "quoting and repeating"
print(quoted("\"\\\n\r\0001\0a\127", "plain", ""))
print(("-"):rep(50), (""):rep(4, "+"), ("ab"):rep(3, ","))

section "lines around the size of the reader's pieces"
for _, ending in ipairs { "", "\n", "\0", "\0\n", "\n\0" } do
  local sizes = {}
  for _, size in ipairs { 0, 253, 254, 255, 256, 510 } do
    local file = assert(io.tmpfile())
    file:write(("x"):rep(size), ending):seek "set"
    for line in file:lines "L" do sizes[#sizes + 1] = #line end
    file:close()
  end
  print(table.concat(sizes, " "))
end

section "sorting"
local function sorted(list, order)
  table.sort(list, order)
  return quoted(table.unpack(list))
end
print(sorted { "b", "", "a\0b", "\200", "a", "a\0a", "ab" })
print(sorted { 2, -1.5, math.maxinteger, 2 ^ 63, 0 })
print(pcall(sorted, { 1, "2", 3 }))
local function descending(a, b) return a > b end
print(sorted({ 1, 3, 2, 5, 4 }, function(a, b) return descending(a, b) end))
print(coroutine.wrap(function()
  print(pcall(table.sort, { 2, 1 }, coroutine.yield))
  table.sort({ 2, 1 }, descending)
  return coroutine.isyieldable()
end)())
