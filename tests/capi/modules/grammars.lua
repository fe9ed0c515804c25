local lpeg = require "lpeg"
local P, R, S, V, C = lpeg.P, lpeg.R, lpeg.S, lpeg.V, lpeg.C

local function apply(left, operator, right)
  if operator == "/" and right == 0 then error("division by zero", 0) end
  return ({ ["+"] = left + right, ["-"] = left - right, ["*"] = left * right, ["/"] = left / right })[operator]
end

local function chain(operand, operators) return lpeg.Cf(operand * lpeg.Cg(C(S(operators)) * operand) ^ 0, apply) end

local calculator = P {
  "sum",
  sum = chain(V "product", "+-"),
  product = chain(V "factor", "*/"),
  factor = R "09" ^ 1 / tonumber + "(" * V "sum" * ")",
} * -1

print(calculator:match "2*(3+4)-10/4", calculator:match "2*")
print(pcall(calculator.match, calculator, "1/(2-2)"))
print(coroutine.wrap(function(text) return calculator:match(text) end)(("("):rep(50) .. "7" .. (")"):rep(50)))

local even = lpeg.Cmt(R "09" ^ 1, function(_, _, digits) return digits % 2 == 0, "even" end)
print(lpeg.Cs((even + 1) ^ 0):match "1 22 35 48")

-- These outgrow the module's buffers, and the stack of values.
print(#lpeg.Cs((P "a" / "bc") ^ 0):match(("a"):rep(700)), select("#", (C(1) ^ 0):match(("x"):rep(300))))
print(pcall(P, { "rule", rule = V "rule" * "x" }))
