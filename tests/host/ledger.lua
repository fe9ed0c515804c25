-- Has what compiled code keeps beside itself: constants, shapes, caches, and hot loops.
local Account = {}
Account.__index = Account

local function account(balance) return setmetatable({ balance = balance }, Account) end

function Account.__add(a, b) return account(a.balance + b.balance) end
function Account:statement() return ("%d in all"):format(self.balance) end

return function(deposit, days)
  local total = account(0)
  for day = 1, days do
    local accepted, why = pcall(audit, day)
    assert(accepted or why == "day " .. day)
    if accepted then total = total + account(deposit) end
    pause()
  end
  return total:statement()
end
