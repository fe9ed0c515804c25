-- Birds that each follow their neighbours. index.html gives the canvas, and calls `step` for every frame.
local js = require "js"

local SIGHT, TOO_CLOSE, SPEED = 40, 12, 2

local birds = {}
for i = 1, 300 do
  local heading = math.random() * 2 * math.pi
  birds[i] = {
    x = math.random() * js.width,
    y = math.random() * js.height,
    dx = math.cos(heading),
    dy = math.sin(heading),
  }
end

local function steer(bird)
  local dx, dy = bird.dx, bird.dy
  for _, other in ipairs(birds) do
    local x, y = other.x - bird.x, other.y - bird.y
    local distance = math.sqrt(x * x + y * y)
    if distance < SIGHT then
      local pull = distance < TOO_CLOSE and -0.01 or 0.0002
      dx, dy = dx + 0.01 * other.dx + pull * x, dy + 0.01 * other.dy + pull * y
    end
  end
  local length = math.sqrt(dx * dx + dy * dy)
  bird.dx, bird.dy = dx / length, dy / length
end

local flock = {}

function flock.step()
  js.clear()
  for _, bird in ipairs(birds) do
    steer(bird)
    bird.x, bird.y = (bird.x + SPEED * bird.dx) % js.width, (bird.y + SPEED * bird.dy) % js.height
    js.line(bird.x, bird.y, bird.x - 8 * bird.dx, bird.y - 8 * bird.dy, math.deg(math.atan(bird.dy, bird.dx)))
  end
end

function flock.scatter(x, y)
  for _, bird in ipairs(birds) do
    local away = math.atan(bird.y - y, bird.x - x)
    bird.dx, bird.dy = math.cos(away), math.sin(away)
  end
end

return flock
