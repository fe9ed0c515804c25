-- Dates and files.
local probe = require "probe"

probe("a date", os.date, "!%Y-%m-%d %H:%M:%S %j %Ey %%", 86400 * 365.0)
probe("a format ends in a percent sign", os.date, "a%", 0)
probe("a modifier that does not fit", os.date, "%Ez", 0)
probe("a table, up to a zero", os.date, "!*t\0ignored", 0)
probe("a date too far off", os.date, "%c", 1 << 60)
probe("a date is normalised", function()
  local date = { year = 2023, month = "14", day = 30.0 }
  os.time(date)
  return date.year, date.month, date.day, date.hour, date.yday, date.wday
end)
probe("a missing field", os.time, { year = 2000, month = 1 })
probe("a fraction", os.time, { year = 2000, month = 1, day = 1.5 })
probe("a year too large", os.time, { year = 1 << 40, month = 1, day = 1 })
probe("removing what is not there", os.remove, "no/such/file")
probe("renaming it", os.rename, "no/such/file", "no/such/other")
