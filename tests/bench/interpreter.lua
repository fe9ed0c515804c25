-- A small scripting language: a hand-written lexer, a precedence parser and a tree-walking evaluator.
local workload = require("lib.workload")

local KEYWORDS = { let = true, fn = true, ["if"] = true, ["else"] = true, ["while"] = true, ["return"] = true }
local PRECEDENCE = { ["=="] = 1, ["<"] = 1, [">"] = 1, ["+"] = 2, ["-"] = 2, ["*"] = 3, ["%"] = 3 }

local function is_digit(c) return c >= "0" and c <= "9" end
local function is_letter(c) return (c >= "a" and c <= "z") or c == "_" end

local function tokenise(source)
  local tokens, position, line = {}, 1, 1
  local function take_while(test)
    local start = position
    while test(source:sub(position, position)) do position = position + 1 end
    return source:sub(start, position - 1)
  end
  while position <= #source do
    local c = source:sub(position, position)
    if c == " " or c == "\n" then
      if c == "\n" then line = line + 1 end
      position = position + 1
    elseif is_digit(c) then
      tokens[#tokens + 1] = { type = "number", value = tonumber(take_while(is_digit)), line = line }
    elseif is_letter(c) then
      local word = take_while(is_letter)
      tokens[#tokens + 1] = { type = KEYWORDS[word] and word or "name", value = word, line = line }
    else
      if source:sub(position, position + 1) == "==" then c = "==" end
      tokens[#tokens + 1] = { type = c, line = line }
      position = position + #c
    end
  end
  tokens[#tokens + 1] = { type = "eof", line = line }
  return tokens
end

local Parser = {}

function Parser.new(tokens)
  return setmetatable({ tokens = tokens, index = 1 }, { __index = Parser })
end

function Parser:peek(offset) return self.tokens[self.index + (offset or 0)] end

function Parser:accept(kind)
  local token = self:peek()
  if token.type ~= kind then return nil end
  self.index = self.index + 1
  return token
end

function Parser:expect(kind)
  return self:accept(kind) or error(("line %d: expected %s"):format(self:peek().line, kind))
end

function Parser:list(parse_item)
  local items = {}
  while not self:accept(")") do
    table.insert(items, parse_item(self))
    self:accept(",")
  end
  return items
end

function Parser:name() return self:expect("name").value end

function Parser:primary()
  if self:peek().type == "number" then return { kind = "number", value = self:accept("number").value } end
  if self:accept("fn") then
    self:expect("(")
    local parameters = self:list(self.name)
    return { kind = "lambda", parameters = parameters, body = self:block() }
  end
  if self:accept("(") then
    local inner = self:expression()
    self:expect(")")
    return inner
  end
  return { kind = "variable", name = self:name() }
end

function Parser:expression(limit)
  local left = self:primary()
  while self:accept("(") do left = { kind = "call", callee = left, arguments = self:list(self.expression) } end
  while (PRECEDENCE[self:peek().type] or 0) > (limit or 0) do
    local operator = self:accept(self:peek().type).type
    left = { kind = "binary", operator = operator, left = left, right = self:expression(PRECEDENCE[operator]) }
  end
  return left
end

function Parser:statement()
  if self:accept("return") then return { kind = "return", value = self:expression() } end
  local node = {}
  if self:accept("if") or self:accept("while") then
    node.kind = self:peek(-1).type
    node.condition = self:expression()
    node.body = self:block()
    if self:accept("else") then node.otherwise = self:block() end
  else
    node.kind = self:accept("let") and "let" or "assign"
    node.name = self:name()
    self:expect("=")
    node.value = self:expression()
  end
  return node
end

function Parser:block()
  local block = { kind = "block" }
  self:expect("{")
  while not self:accept("}") do block[#block + 1] = self:statement() end
  return block
end

local visit = {}

local function evaluate(node, scope) return visit[node.kind](node, scope) end

local function scope_of(name, scope)
  while scope.values[name] == nil do scope = assert(scope.parent, "undefined variable") end
  return scope
end

function visit.number(node) return node.value end
function visit.variable(node, scope) return scope_of(node.name, scope).values[node.name] end
function visit.lambda(node, scope) return { definition = node, scope = scope } end
function visit.let(node, scope) scope.values[node.name] = evaluate(node.value, scope) end
function visit.assign(node, scope) scope_of(node.name, scope).values[node.name] = evaluate(node.value, scope) end

function visit.binary(node, scope)
  local a, b, operator = evaluate(node.left, scope), evaluate(node.right, scope), node.operator
  if operator == "+" then return a + b
  elseif operator == "-" then return a - b
  elseif operator == "*" then return a * b
  elseif operator == "%" then return a % b
  elseif operator == "<" then return a < b
  elseif operator == ">" then return a > b
  end
  return a == b
end

function visit.call(node, scope)
  local callee, values = evaluate(node.callee, scope), {}
  for i, name in ipairs(callee.definition.parameters) do values[name] = evaluate(node.arguments[i], scope) end
  return evaluate(callee.definition.body, { values = values, parent = callee.scope })
end

function visit.block(node, scope)
  for _, statement in ipairs(node) do
    local result = evaluate(statement, scope)
    if result ~= nil then return result end
  end
end

visit["return"] = function(node, scope) return evaluate(node.value, scope) end

visit["if"] = function(node, scope)
  local branch = evaluate(node.condition, scope) and node.body or node.otherwise
  if branch then return evaluate(branch, scope) end
end

visit["while"] = function(node, scope)
  while evaluate(node.condition, scope) do
    local result = evaluate(node.body, scope)
    if result ~= nil then return result end
  end
end

local SCRIPT = [[{
  let fib = fn(n) { if n < 2 { return n } return fib(n - 1) + fib(n - 2) }
  let gcd = fn(a, b) { while b > 0 { let rest = a % b  a = b  b = rest } return a }
  let counter = fn(step) { let count = 0  return fn() { count = count + step  return count } }
  let is_prime = fn(n) {
    let divisor = 2
    while divisor * divisor < n + 1 { if n % divisor == 0 { return 0 } divisor = divisor + 1 }
    return 1
  }
  let tick = counter(SEED % 7 + 1)
  let total = fib(6 + SEED % 3)
  let i = 2
  while i < 20 {
    if is_prime(i + SEED % 100) == 1 { total = total + tick() } else { total = total + gcd(SEED, i) * (i - 1) }
    i = i + 1
  }
  return total
}]]

local checksum, token_count = 0, 0
for seed = 1, workload.scaled(2200) do
  local tokens = tokenise((SCRIPT:gsub("SEED", tostring(seed))))
  token_count = token_count + #tokens
  checksum = workload.mix(checksum, evaluate(Parser.new(tokens):block(), { values = {} }))
end
print(token_count .. " tokens, checksum " .. checksum)
