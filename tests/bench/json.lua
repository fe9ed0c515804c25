-- Encodes, decodes and edits API responses with a JSON library in plain Lua.
local Random = require("lib.random")
local workload = require("lib.workload")

local json = { null = {} }

local ESCAPES = { ['"'] = '\\"', ["\\"] = "\\\\", ["\n"] = "\\n", ["\t"] = "\\t" }
local UNESCAPES = { ['"'] = '"', ["\\"] = "\\", ["/"] = "/", n = "\n", t = "\t" }
local LITERALS = { ["true"] = true, ["false"] = false, null = json.null }

local encode

local function encode_string(text)
  return '"' .. text:gsub('[%c"\\]', ESCAPES) .. '"'
end

local function encode_table(value)
  if value == json.null then return "null" end
  local parts = {}
  if value[1] ~= nil or next(value) == nil then
    for i, item in ipairs(value) do parts[i] = encode(item) end
    return "[" .. table.concat(parts, ",") .. "]"
  end
  local keys = {}
  for key in pairs(value) do keys[#keys + 1] = key end
  table.sort(keys)
  for _, key in ipairs(keys) do
    table.insert(parts, encode_string(key) .. ": " .. encode(value[key]))
  end
  return "{" .. table.concat(parts, ", ") .. "}"
end

local ENCODERS = {
  string = encode_string,
  table = encode_table,
  boolean = tostring,
  number = function(number) return string.format("%.14g", number) end,
}

function encode(value)
  local encoder = ENCODERS[type(value)] or error("cannot encode a " .. type(value))
  return encoder(value)
end

json.encode = encode

local decode_value

local function fail(position, message)
  error(string.format("%s at byte %d", message, position))
end

local function skip_space(text, position)
  return text:find("%S", position) or #text + 1
end

local function decode_string(text, position)
  local result, start = "", position + 1
  local i = start
  while i <= #text do
    local byte = text:byte(i)
    if byte == 34 then
      return result .. text:sub(start, i - 1), i + 1
    elseif byte == 92 then
      local unescaped = UNESCAPES[text:sub(i + 1, i + 1)] or fail(i, "bad escape")
      result = result .. text:sub(start, i - 1) .. unescaped
      i = i + 1
      start = i + 1
    end
    i = i + 1
  end
  fail(position, "unfinished string")
end

-- Steps over the comma or the closing bracket after an item, and says which it was.
local function after_item(text, position, closer)
  position = skip_space(text, position)
  local c = text:sub(position, position)
  if c ~= "," and c ~= closer then fail(position, "expected ',' or '" .. closer .. "'") end
  return position + 1, c == closer
end

local function decode_array(text, position)
  local array, done = {}, false
  position = skip_space(text, position + 1)
  if text:sub(position, position) == "]" then return array, position + 1 end
  while not done do
    array[#array + 1], position = decode_value(text, position)
    position, done = after_item(text, position, "]")
  end
  return array, position
end

local function decode_object(text, position)
  local object, done = {}, false
  position = skip_space(text, position + 1)
  if text:sub(position, position) == "}" then return object, position + 1 end
  while not done do
    local key
    key, position = decode_string(text, skip_space(text, position))
    position = skip_space(text, position)
    if text:sub(position, position) ~= ":" then fail(position, "expected ':'") end
    object[key], position = decode_value(text, position + 1)
    position, done = after_item(text, position, "}")
  end
  return object, position
end

function decode_value(text, position)
  position = skip_space(text, position)
  local c = text:sub(position, position)
  if c == '"' then return decode_string(text, position) end
  if c == "[" then return decode_array(text, position) end
  if c == "{" then return decode_object(text, position) end
  local word = text:match("^[%w.+-]+", position) or fail(position, "unexpected character")
  local value = LITERALS[word]
  if value == nil then value = tonumber(word) or fail(position, "bad number") end
  return value, position + #word
end

function json.decode(text)
  return (decode_value(text, 1))
end

local rng = Random.new(43)

local function make_order(id)
  local order = {
    id = id,
    paid = rng:chance(0.7),
    coupon = rng:chance(0.2) and rng:word(2):upper() or json.null,
    note = 'Leave at "' .. rng:word(3) .. '"\n\tthanks',
    customer = { name = rng:word(2) .. " " .. rng:word(3), location = { rng:int(-9000, 9000) / 100, rng:int(0, 18000) / 100 } },
    items = {},
  }
  for i = 1, rng:int(0, 5) do
    order.items[i] = { sku = "SKU-" .. rng:int(1000, 9999), quantity = rng:int(1, 9), price = rng:int(99, 9999) / 100 }
  end
  return order
end

local bytes, revenue = 0, 0
for page = 1, workload.scaled(370) do
  local response = { page = page, orders = {} }
  for i = 1, 40 do response.orders[i] = make_order(page * 100 + i) end
  local text = json.encode(response)
  local copy = json.decode(text)
  assert(json.encode(copy) == text, "the round trip changed the document")
  for _, order in ipairs(copy.orders) do
    for _, item in ipairs(order.items) do
      if order.paid then revenue = revenue + item.price * item.quantity end
    end
  end
  bytes = bytes + #text
end
print(string.format("%d bytes, revenue %.2f", bytes, revenue))
