-- The command line.
local options = { usage = "usage: wordcount [--top=N] [--format=bars|csv] [FILE...]" }

local readers = {
  top = function(text) return text:match("^%d+$") and math.tointeger(tonumber(text)) end,
  format = function(text) return text:match("^%a+$") end,
}

-- Returns the settings, or nil and what is wrong.
function options.parse(words)
  local settings = { top = 10, format = "bars", files = {} }
  for _, word in ipairs(words) do
    local name, text = word:match("^%-%-([^=]*)=?(.*)")
    if name then
      settings[name] = readers[name] and readers[name](text)
      if not settings[name] then return nil, "cannot understand '" .. word .. "'" end
    else
      table.insert(settings.files, word)
    end
  end
  return settings
end

return options
