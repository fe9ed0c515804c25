-- A player's mod. The game trusts none of it.
return {
  herald = function(turn) return "the battle lasted " .. turn .. " turns" end,
  dawdler = function() while true do pcall(string.rep, "z", 10) end end,
  hoarder = function() return #("gold"):rep(1 << 26) end,
}
