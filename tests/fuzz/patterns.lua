-- Input: a pattern, a subject and a replacement. find, match, gmatch and gsub must tell one story.

-- Matching takes time in the subject's length to the power of the quantifiers, in every Lua.
local function longest_subject(pattern)
  local _, quantifiers = pattern:gsub("[*+?-]", "")
  return quantifiers <= 4 and 40 or quantifiers <= 16 and 4 or 0
end

local function check_literal(text, subject)
  local wanted
  for start = #subject - #text + 1, 1, -1 do
    if subject:sub(start, start + #text - 1) == text then wanted = start end
  end
  assert(subject:find(text, 1, true) == wanted, "a plain find is wrong")
  assert(subject:find((text:gsub("%p", "%%%0"))) == wanted, "an escaped pattern is not literal")
end

local function check_first_match(pattern, subject, start)
  local found = table.pack(pcall(string.find, subject, pattern, start))
  local matched = table.pack(pcall(string.match, subject, pattern, start))
  -- A pattern without special characters is a plain search for find, even if it has a stray `)`.
  if not matched[1] then return end
  assert(found[1], "find refuses what match takes")
  local first, last = found[2], found[3]
  assert((first == nil) == (matched[2] == nil), "find and match disagree")
  if not first then return end
  assert(1 <= first and first <= last + 1 and last <= #subject, "a match lies outside the subject")
  if found.n == 3 then
    assert(matched[2] == subject:sub(first, last), "match gives other text than find")
  end
  for index = 4, found.n do
    assert(found[index] == matched[index - 2], "find and match capture differently")
  end
end

local function count_matches(pattern, subject)
  local count = 0
  for _ in subject:gmatch(pattern) do count = count + 1 end
  return count
end

local function check_all_matches(pattern, subject, replacement)
  local ok, same, count = pcall(string.gsub, subject, pattern, function() end)
  if not ok then return end
  assert(same == subject, "gsub changes what it should keep")
  assert(subject:gsub(pattern, "%0") == subject, "%0 is not the whole match")
  if pattern:sub(1, 1) ~= "^" then
    assert(count_matches(pattern, subject) == count, "gmatch and gsub count differently")
  end
  local replaced, _, again = pcall(string.gsub, subject, pattern, replacement)
  assert(not replaced or again == count, "the replacement changes the count")
end

return function(pattern, subject, replacement)
  subject = subject or ""
  check_literal(pattern, subject)
  subject = subject:sub(1, longest_subject(pattern))
  for _, start in ipairs({ 1, 3, -2, #subject + 1 }) do check_first_match(pattern, subject, start) end
  check_all_matches(pattern, subject, replacement or "")
end
