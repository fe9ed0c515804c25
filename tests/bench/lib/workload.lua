-- What every benchmark shares: its size, from the command line, and a checksum of its results.
local M = {}

local scale = tonumber(arg[1] or 1)
if not scale or scale <= 0 then
  io.stderr:write("usage: ", arg[0], " [SCALE], where SCALE is a positive number\n")
  os.exit(2)
end

function M.scaled(count)
  return math.max(1, math.floor(count * scale))
end

function M.mix(checksum, value)
  return (checksum * 31 + value) % 1000000007
end

return M
