-- Runs of plain characters, next to each thing that ends one.
local subject = "abcabcd abcdefghijklmnopqrstuvwxyz0123456789 ab)c a$b^c ab]"
for _, pattern in ipairs {
  "abcd?", "abcd*()", "^abca+b", "abc-d", "ab%)c", "a$b^c", "ab]$", "(ab)(cd)e", "bcdefghijklmnopqrstuvwxyz012+%d",
  "bcdefghijklmnopqr?s", "bcdefghijklmnopqrx*s", "abcdefghijklmnopqrstuvwxyz0123456780?.", "ab].", "ab)c", ".-yz01",
} do
  print(pattern, pcall(string.find, subject, pattern .. ""))
  print(pcall(string.gsub, subject, pattern, "<%0>"))
end
