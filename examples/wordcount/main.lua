-- Lists the most frequent words of some texts.
local options = require "wordcount.options"
local Tally = require "wordcount.tally"

local function fail(message, status)
  io.stderr:write("wordcount: ", message, "\n")
  os.exit(status)
end

local settings, complaint = options.parse(arg)
if not settings then fail(complaint .. "\n" .. options.usage, 2) end

-- The build sees the prefix, and bundles every module under it.
local has_format, format = pcall(require, "wordcount.formats." .. settings.format)
if not has_format then fail("no format is called '" .. settings.format .. "'", 2) end

-- This file is inside the executable.
local tally = Tally.new(io.lines("data/stop_words.txt"))

for _, path in ipairs(settings.files) do
  local file <close>, reason = io.open(path)
  if not file then fail(reason, 1) end
  tally:read(file)
end
if #settings.files == 0 then tally:read(io.stdin) end

format(tally:most_frequent(settings.top))
