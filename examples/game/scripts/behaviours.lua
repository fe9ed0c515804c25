-- What creatures do. Each function here makes a script, and `engine.wait` ends that script's turn.
local behaviours = {}

local function attack(self, enemy, weapon)
  self:strike(enemy, weapon.damage)
  engine.say(("%s %s %s"):format(self.name, enemy.alive and "hits" or "slays", enemy.name))
  engine.wait(weapon.turns)
end

function behaviours.hunter(weapon)
  return function(self)
    local enemy = engine.nearest_enemy(self)
    while enemy do
      if self:distance_to(enemy) <= 1 then
        attack(self, enemy, weapon)
      else
        self:step_towards(enemy.position)
        engine.wait()
      end
      enemy = engine.nearest_enemy(self)
    end
    engine.say(("%s wins with %d health"):format(self.name, self.health))
  end
end

-- Does nothing until an enemy comes near.
function behaviours.sleeper(range, when_awake)
  return function(self)
    while self:distance_to(engine.nearest_enemy(self)) > range do
      engine.wait()
    end
    engine.say(self.name .. " wakes")
    return when_awake(self)
  end
end

-- Attacks without looking, which the engine refuses with an exception.
function behaviours.reckless(weapon)
  return function(self)
    attack(self, engine.nearest_enemy(self), weapon)
  end
end

return behaviours
