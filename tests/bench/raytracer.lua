-- Renders an animated scene. Vector maths goes through operator metamethods.
local workload = require("lib.workload")

local Vec = {}
Vec.__index = Vec

local function vec(x, y, z)
  return setmetatable({ x = x, y = y, z = z }, Vec)
end

function Vec.__add(a, b) return vec(a.x + b.x, a.y + b.y, a.z + b.z) end
function Vec.__sub(a, b) return vec(a.x - b.x, a.y - b.y, a.z - b.z) end
function Vec.__div(a, k) return vec(a.x / k, a.y / k, a.z / k) end
function Vec.__unm(a) return vec(-a.x, -a.y, -a.z) end

function Vec.__mul(a, b)
  if type(a) == "number" then
    return vec(a * b.x, a * b.y, a * b.z)
  elseif type(b) == "number" then
    return vec(a.x * b, a.y * b, a.z * b)
  end
  return vec(a.x * b.x, a.y * b.y, a.z * b.z)
end

function Vec:dot(other) return self.x * other.x + self.y * other.y + self.z * other.z end
function Vec:length() return math.sqrt(self:dot(self)) end
function Vec:unit() return self / self:length() end

function Vec:cross(other)
  return vec(self.y * other.z - self.z * other.y, self.z * other.x - self.x * other.z, self.x * other.y - self.y * other.x)
end

local BLACK, WHITE, SKY = vec(0, 0, 0), vec(1, 1, 1), vec(0.4, 0.6, 0.9)
local EPSILON = 1e-6

local Sphere = {}
Sphere.__index = Sphere

function Sphere.new(centre, radius, material)
  return setmetatable({ centre = centre, radius = radius, material = material }, Sphere)
end

function Sphere:intersect(ray)
  local offset = self.centre - ray.origin
  local along = offset:dot(ray.direction)
  local discriminant = self.radius * self.radius - offset:dot(offset) + along * along
  if along < 0 or discriminant < 0 then return nil end
  return along - math.sqrt(discriminant)
end

function Sphere:normal_at(point) return (point - self.centre):unit() end
function Sphere:colour_at() return self.material.colour end

local Floor = {}
Floor.__index = Floor

function Floor.new(material)
  return setmetatable({ normal = vec(0, 1, 0), material = material }, Floor)
end

function Floor:intersect(ray)
  local slope = self.normal:dot(ray.direction)
  if slope > -EPSILON then return nil end
  return self.normal:dot(ray.origin) / -slope
end

function Floor:normal_at() return self.normal end

function Floor:colour_at(point)
  if (math.floor(point.x) + math.floor(point.z)) % 2 == 0 then return WHITE end
  return self.material.colour
end

local function nearest_hit(scene, ray)
  local nearest, nearest_distance = nil, math.huge
  for _, shape in ipairs(scene.shapes) do
    local distance = shape:intersect(ray)
    if distance and distance > EPSILON and distance < nearest_distance then
      nearest, nearest_distance = shape, distance
    end
  end
  return nearest, nearest_distance
end

local function light_at(scene, point, normal, reflected, material)
  local total = scene.ambient
  for _, light in ipairs(scene.lights) do
    local towards = light.position - point
    local direction = towards:unit()
    local _, distance = nearest_hit(scene, { origin = point, direction = direction })
    if distance > towards:length() then
      local diffuse = math.max(0, normal:dot(direction))
      local highlight = math.max(0, reflected:dot(direction)) ^ material.shininess
      total = total + light.colour * (diffuse + 0.5 * highlight)
    end
  end
  return total
end

local function trace(scene, ray, depth)
  local shape, distance = nearest_hit(scene, ray)
  if not shape then return SKY * math.abs(ray.direction.y) end
  local point = ray.origin + ray.direction * distance
  local normal = shape:normal_at(point)
  local reflected = ray.direction + 2 * normal:dot(ray.direction) * -normal
  local colour = shape:colour_at(point) * light_at(scene, point, normal, reflected, shape.material)
  local mirrored = depth > 0 and trace(scene, { origin = point, direction = reflected }, depth - 1) or BLACK
  return colour + mirrored * shape.material.reflectance
end

local function to_byte(channel)
  return math.floor(math.min(1, channel) * 255)
end

local function render(scene, eye, width, height)
  local forward = (vec(0, 0.8, 0) - eye):unit()
  local right = forward:cross(vec(0, 1, 0)):unit()
  local up = right:cross(forward)
  local checksum = 0
  for y = 1, height do
    for x = 1, width do
      local direction = forward + right * ((x - width / 2) / height) + up * ((height / 2 - y) / height)
      local colour = trace(scene, { origin = eye, direction = direction:unit() }, 3)
      checksum = workload.mix(checksum, to_byte(colour.x) + to_byte(colour.y) + to_byte(colour.z))
    end
  end
  return checksum
end

local scene = {
  ambient = vec(0.1, 0.1, 0.1),
  shapes = { Floor.new { colour = vec(0.2, 0.2, 0.3), shininess = 8, reflectance = 0.2 } },
  lights = {
    { position = vec(-4, 6, 3), colour = vec(0.6, 0.5, 0.4) },
    { position = vec(5, 4, 2), colour = vec(0.2, 0.3, 0.5) },
  },
}
for i = 1, 5 do
  local material = { colour = vec(i / 5, 0.5, 1 - i / 6), shininess = 10 * i, reflectance = 0.1 * i }
  table.insert(scene.shapes, Sphere.new(vec(1.3 * (i - 3), 0.3 + i / 10, i % 2), 0.3 + i / 12, material))
end

for frame = 1, workload.scaled(30) do
  local eye = vec(frame % 10 * 0.37 - 2, 2.1, 5.3)
  print(("frame %d: %d"):format(frame, render(scene, eye, 56, 40)))
end
