if x != 1 then
  x += “one”
  return "open
