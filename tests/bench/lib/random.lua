-- A seeded generator that gives the same numbers in every Lua: its products stay below 2^53.
local Random = {}
Random.__index = Random

local MODULUS = 2147483647

function Random.new(seed)
  return setmetatable({ state = seed }, Random)
end

function Random:next()
  self.state = self.state * 48271 % MODULUS
  return self.state
end

function Random:float()
  return self:next() / MODULUS
end

function Random:int(low, high)
  return low + self:next() % (high - low + 1)
end

function Random:chance(probability)
  return self:float() < probability
end

function Random:pick(list)
  return list[self:int(1, #list)]
end

local SYLLABLES = { "ka", "lo", "mi", "ren", "tor", "sa", "vu", "nel", "di", "pha", "gor", "ye", "bin", "chu", "es", "wo" }

function Random:word(syllables)
  local word = ""
  for _ = 1, syllables do
    word = word .. self:pick(SYLLABLES)
  end
  return word
end

return Random
