-- A payment service that rejects a third of its requests: schemas, nested pcall, error objects and rollback.
local Random = require("lib.random")
local workload = require("lib.workload")

local Failure = {}
Failure.__index = Failure

function Failure:__tostring() return self.code .. ": " .. self.detail end

local function raise(code, detail, ...)
  error(setmetatable({ code = code, detail = detail:format(...) }, Failure))
end

local schema = {}

function schema.number(low, high)
  return function(value)
    local number = tonumber(value)
    if not number then raise("type", "expected a number, got %s", type(value)) end
    if number < low or number > high then raise("range", "%d is outside %d..%d", number, low, high) end
    return number
  end
end

function schema.text(pattern)
  return function(value)
    if type(value) ~= "string" then raise("type", "expected a string, got %s", type(value)) end
    return value:match(pattern) or raise("format", "%s is malformed", value)
  end
end

function schema.optional(check, default)
  return function(value)
    if value == nil then return default end
    return check(value)
  end
end

function schema.either(first, second)
  return function(value)
    local ok, result = pcall(first, value)
    if ok then return result end
    return second(value)
  end
end

function schema.record(fields)
  return function(value)
    local clean = {}
    for _, field in ipairs(fields) do
      local ok, result = pcall(field.check, value[field.name])
      if not ok then
        result.detail = field.name .. ": " .. result.detail
        error(result)
      end
      clean[field.name] = result
    end
    return clean
  end
end

local check_account = schema.either(schema.number(1, 100), schema.text("^@(%a+)$"))
local check_transfer = schema.record {
  { name = "from", check = check_account },
  { name = "to", check = check_account },
  { name = "amount", check = schema.number(1, 900) },
  { name = "memo", check = schema.optional(schema.text("^[%w ]+$"), "") },
}

local Bank = { accounts = { fees = { balance = 0 } }, journal = {} }
for id = 1, 98 do Bank.accounts[id] = { balance = 2000, frozen = id % 25 == 0 } end

function Bank:adjust(id, amount)
  local account = self.accounts[id]
  if account.frozen then error("account " .. id .. " is frozen") end
  assert(account.balance + amount >= 0, "insufficient funds")
  table.insert(self.journal, { account = account, balance = account.balance })
  account.balance = account.balance + amount
end

function Bank:transaction(body)
  self.journal = {}
  local ok, problem = pcall(body, self)
  if ok then return end
  for i = #self.journal, 1, -1 do
    self.journal[i].account.balance = self.journal[i].balance
  end
  error(problem, 0)
end

local function handle(request)
  local transfer = check_transfer(request)
  Bank:transaction(function(bank)
    bank:adjust(transfer.to, transfer.amount)
    bank:adjust(transfer.from, -transfer.amount)
  end)
  return { status = 200, body = "sent " .. transfer.amount }
end

local function to_response(problem)
  if getmetatable(problem) == Failure then return { status = 400, body = tostring(problem) } end
  if problem:find("insufficient", 1, true) then return { status = 402, body = "insufficient funds" } end
  if problem:find("frozen$") then return { status = 403, body = problem:match("account.*") } end
  return { status = 500, body = "internal error" }
end

local rng = Random.new(71)
local MISTAKES = {
  function(request) request.amount = "plenty" end,
  function(request) request.amount = request.amount + 900 end,
  function(request) request.to = nil end,
  function(request) request.to = "@nobody" end,
  function(request) request.memo = "<script>" end,
}

local counts, checksum = {}, 0
for _ = 1, workload.scaled(300000) do
  local request = { from = rng:int(1, 100), to = tostring(rng:int(1, 100)), amount = rng:int(1, 900) }
  if rng:chance(0.3) then request.memo = "invoice " .. rng:int(1, 999) end
  if rng:chance(0.05) then request.from = "@fees" end
  if rng:chance(0.2) then rng:pick(MISTAKES)(request) end
  local _, response = xpcall(function() return handle(request) end, to_response)
  counts[response.status] = (counts[response.status] or 0) + 1
  checksum = workload.mix(checksum, #response.body)
end
for _, status in ipairs { 200, 400, 402, 403, 500 } do print(status, counts[status] or 0) end
print("checksum", checksum)
