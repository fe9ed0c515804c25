-- Writes a web server's log, parses it with patterns and prints a report. A script of global functions.
local Random = require("lib.random")
local workload = require("lib.workload")

rng = Random.new(31)

METHODS = { "GET", "GET", "GET", "POST", "PUT", "DELETE" }
STATUSES = { 200, 200, 200, 200, 204, 301, 404, 500 }
SECTIONS = { "users", "orders", "search", "static/img", "api/v2/items" }
AGENTS = {
  "Mozilla/5.0 (X11; Linux x86_64) Firefox/118.0",
  "Mozilla/5.0 (Macintosh) AppleWebKit/605.1 Safari/605.1",
  "curl/8.1.2",
  "ExampleBot/2.1 (+crawler)",
}
LINE_PATTERN = '^(%d+%.%d+%.%d+%.%d+) %- (%S+) %[([^%]]+)%] "(%u+) (%S+) HTTP/[%d.]+" (%d+) (%d+) "([^"]*)" ([%d.]+)$'
ROW_TEMPLATE = "${route} | ${hits} hits | ${size} | ${latency} ms"

function url_encode(text)
  return (text:gsub("[^%w]", function(c) return string.format("%%%02X", string.byte(c)) end))
end

function url_decode(text)
  return (text:gsub("%+", " "):gsub("%%(%x%x)", function(hex) return string.char(tonumber(hex, 16)) end))
end

function make_line(second)
  local address = "192.0.2." .. rng:int(1, 254)
  local time = string.format("12/Mar/2024:%02d:%02d:%02d +0000", math.floor(second / 3600) % 24,
    math.floor(second / 60) % 60, second % 60)
  local url = "/" .. rng:pick(SECTIONS) .. "/" .. rng:int(1, 9999)
  if rng:chance(0.5) then
    url = url .. "?q=" .. url_encode(" " .. rng:word(2) .. " & " .. rng:word(1)) .. "&page=" .. rng:int(1, 9)
  end
  if rng:chance(0.01) then return address .. " connection reset" end
  return string.format('%s - %s [%s] "%s %s HTTP/1.1" %d %d "%s" %.3f', address, rng:word(2), time, rng:pick(METHODS), url,
    rng:pick(STATUSES), rng:int(100, 90000), rng:pick(AGENTS), rng:float())
end

function trim(text)
  return text:match("^%s*(.-)%s*$")
end

function parse_query(query)
  local parameters = {}
  for key, value in query:gmatch("([^&=]+)=([^&]*)") do
    parameters[key] = trim(url_decode(value))
  end
  return parameters
end

function parse_line(line)
  local address, user, time, method, url, status, size, agent, latency = line:match(LINE_PATTERN)
  if not address then return nil end
  local path, query = url:match("^([^?]*)%??(.*)$")
  return {
    address = address,
    user = user:sub(1, 1):upper() .. user:sub(2),
    hour = tonumber(time:match(":(%d%d):")),
    route = method .. " " .. path:gsub("/%d+", "/:id"),
    parameters = parse_query(query),
    failed = status:find("^[45]") ~= nil,
    size = tonumber(size),
    robot = agent:lower():find("bot", 1, true) ~= nil,
    latency = tonumber(latency),
  }
end

function with_commas(number)
  return (tostring(number):reverse():gsub("(%d%d%d)", "%1,"):reverse():gsub("^,", ""))
end

function pad(text, width)
  return text .. string.rep(" ", width - #text)
end

routes = {}
totals = { malformed = 0, failed = 0, robots = 0, words = 0, checksum = 0 }

function record(entry)
  local route = routes[entry.route] or { hits = 0, size = 0, latency = 0 }
  routes[entry.route] = route
  route.hits = route.hits + 1
  route.size = route.size + entry.size
  route.latency = route.latency + entry.latency
  if entry.failed then totals.failed = totals.failed + 1 end
  if entry.robot then totals.robots = totals.robots + 1 end
  for _ in string.gmatch(entry.parameters.q or "", "%a+") do totals.words = totals.words + 1 end
  totals.checksum = workload.mix(totals.checksum, entry.user:byte() + entry.hour + #entry.address)
end

for batch = 1, workload.scaled(100) do
  local lines = {}
  for i = 1, 1000 do lines[i] = make_line(batch * 1000 + i) end
  for line in table.concat(lines, "\n"):gmatch("[^\n]+") do
    local entry = parse_line(line)
    if entry then record(entry) else totals.malformed = totals.malformed + 1 end
  end
end

local names = {}
for name in pairs(routes) do table.insert(names, name) end
table.sort(names)
for _, name in ipairs(names) do
  local route = routes[name]
  print((ROW_TEMPLATE:gsub("%${(%w+)}", {
    route = pad(name, 26),
    hits = string.format("%6d", route.hits),
    size = with_commas(route.size),
    latency = string.format("%.2f", 1000 * route.latency / route.hits),
  })))
end
print(totals.malformed, totals.failed, totals.robots, totals.words, totals.checksum)
