local behaviours = require "behaviours"

local sword = {damage = 4, turns = 1}
local club = {damage = 5, turns = 2}

return {
  turns = 30,
  creatures = {
    {name = "knight", team = "town", position = 0, health = 20, script = behaviours.hunter(sword)},
    {name = "imp", team = "cave", position = 4, health = 3, script = behaviours.reckless(club)},
    {name = "troll", team = "cave", position = 9, health = 12, script = behaviours.sleeper(3, behaviours.hunter(club))},
  },
}
