-- The planets of a small solar system, moved by vectors with operator metamethods.
-- luapp inlines the operators, so that the arithmetic reads as on paper and runs as in C++.

local Vector = {}
Vector.__index = Vector

local function vector(x, y) return setmetatable({ x = x, y = y }, Vector) end

function Vector.__add(a, b) return vector(a.x + b.x, a.y + b.y) end
function Vector.__mul(a, factor) return vector(a.x * factor, a.y * factor) end
function Vector:length() return math.sqrt(self.x * self.x + self.y * self.y) end

-- In astronomical units and years, the sun's pull is 4 pi^2.
local GRAVITY <const> = 4 * math.pi * math.pi
local STEP <const> = 1e-5

local function pull(position)
  local distance = position:length()
  return position * (-GRAVITY / (distance * distance * distance))
end

-- Follows a planet from its nearest point to the sun until it is back there.
local function year_of(planet)
  local nearest = planet.axis * (1 - planet.eccentricity)
  local position = vector(nearest, 0.0)
  local velocity = vector(0.0, math.sqrt(GRAVITY * (1 + planet.eccentricity) / nearest))
  local steps = 0
  repeat
    local was_below = position.y < 0
    velocity = velocity + pull(position) * STEP
    position = position + velocity * STEP
    steps = steps + 1
  until was_below and position.y >= 0
  return steps * STEP
end

local planets = {
  { name = "Mercury", axis = 0.3871, eccentricity = 0.2056 },
  { name = "Venus", axis = 0.7233, eccentricity = 0.0068 },
  { name = "Earth", axis = 1.0000, eccentricity = 0.0167 },
  { name = "Mars", axis = 1.5237, eccentricity = 0.0934 },
  { name = "Jupiter", axis = 5.2029, eccentricity = 0.0484 },
}

for _, planet in ipairs(planets) do
  print(("%-8s goes round in %4.0f days"):format(planet.name, year_of(planet) * 365.25))
end
