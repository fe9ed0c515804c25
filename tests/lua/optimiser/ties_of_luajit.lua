-- flags: --std luajit
-- A tie goes away from zero, also where the next float has other digits.
for _, number in ipairs { 2 ^ -25, 157618043997849.125, -450359962737048.625, 1637672591771090.25, 0.125 } do
  print(("%.17g %.16e %.2f"):format(number, number, number))
end
