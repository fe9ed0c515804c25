local cjson = require "cjson"

local document = cjson.decode [[{"name": "caf\u00e9", "tags": [1, 2.5, null, true], "inner": {"empty": {}}}]]
print(document.name, document.tags[2], document.tags[3] == cjson.null, cjson.encode(document.inner))
print(cjson.encode(document.tags), cjson.encode { "quote\"", { key = -1 } })

local rows = {}
for index = 1, 40 do rows[index] = { ("row %d"):format(index) } end
print(cjson.decode(cjson.encode(rows))[40][1])

local cycle = {}
cycle[1] = cycle
local shallow = cjson.new()
shallow.encode_max_depth(5)
print(pcall(shallow.encode, cycle))
print(pcall(cjson.decode, "[1,"))
print(pcall(cjson.encode, print))
