-- A battle simulation: a deep class hierarchy with mixins, super calls and polymorphic methods.
local Object = require("lib.class")
local Random = require("lib.random")
local workload = require("lib.workload")

local rng = Random.new(7)

local Effect = Object:extend("Effect")
function Effect:init(duration) self.remaining = duration end
function Effect:absorb(damage) return damage end

function Effect:tick()
  self.remaining = self.remaining - 1
  return self.remaining > 0
end

local Burning = Effect:extend("Burning")
function Burning:tick(unit)
  unit:hurt(2)
  return Burning.super.tick(self, unit)
end

local Shield = Effect:extend("Shield")
function Shield:absorb(damage) return damage * 0.5 end

local Entity = Object:extend("Entity")
function Entity:init(x, y) self.x, self.y = x, y end

function Entity:distance_to(other)
  local dx, dy = other.x - self.x, other.y - self.y
  return math.sqrt(dx * dx + dy * dy)
end

local Walking = {}
function Walking:approach(target)
  local step = self:speed() / self:distance_to(target)
  self.x = self.x + (target.x - self.x) * step
  self.y = self.y + (target.y - self.y) * step
end

local Unit = Entity:extend("Unit")
Unit:include(Walking)
Unit.range, Unit.max_health, Unit.power, Unit.reload = 2, 100, 8, 2

function Unit:init(team, x, y)
  Unit.super.init(self, x, y)
  self.team = team
  self.health = self.max_health
  self.cooldown = 0
  self.effects = {}
end

function Unit:speed() return 1 end
function Unit:is_alive() return self.health > 0 end
function Unit:wants(other) return other.team ~= self.team end
function Unit:act(target) target:hurt(self.power + rng:int(0, 4)) end

function Unit:hurt(damage)
  for _, effect in ipairs(self.effects) do
    damage = effect:absorb(damage)
  end
  self.health = self.health - damage
end

function Unit:choose_target(world)
  local best, best_distance
  for _, other in ipairs(world.units) do
    if other ~= self and other:is_alive() and self:wants(other) then
      local distance = self:distance_to(other)
      if not best or distance < best_distance then
        best, best_distance = other, distance
      end
    end
  end
  return best
end

function Unit:update(world)
  for i = #self.effects, 1, -1 do
    if not self.effects[i]:tick(self) then table.remove(self.effects, i) end
  end
  self.cooldown = math.max(0, self.cooldown - 1)
  if not (self.target and self.target:is_alive() and self:wants(self.target)) then
    self.target = self:choose_target(world)
  end
  if not self.target then return end
  if self:distance_to(self.target) > self.range then
    self:approach(self.target)
  elseif self.cooldown == 0 then
    self:act(self.target, world)
    self.cooldown = self.reload
  end
end

local Knight = Unit:extend("Knight")
Knight.max_health, Knight.power = 180, 12
function Knight:speed() return 0.7 end
function Knight:hurt(damage) Knight.super.hurt(self, math.max(1, damage - 3)) end

local Paladin = Knight:extend("Paladin")
function Paladin:act(target, world)
  Paladin.super.act(self, target, world)
  if rng:chance(0.3) then table.insert(self.effects, Shield(5)) end
end

local Arrow = Entity:extend("Arrow")
Arrow:include(Walking)

function Arrow:init(shooter, target)
  Arrow.super.init(self, shooter.x, shooter.y)
  self.target, self.damage = target, shooter.power
end

function Arrow:speed() return 4 end

function Arrow:update()
  if self:distance_to(self.target) > self:speed() then return self:approach(self.target) end
  self.target:hurt(self.damage)
  self.spent = true
end

local Archer = Unit:extend("Archer")
Archer.range, Archer.max_health = 20, 70
function Archer:act(target, world) table.insert(world.missiles, Arrow(self, target)) end

local Mage = Archer:extend("Mage")
Mage.range, Mage.reload = 12, 5
function Mage:act(target) table.insert(target.effects, Burning(target:is(Knight) and 3 or 6)) end

local Healer = Unit:extend("Healer")
Healer.range = 6
function Healer:wants(other) return other.team == self.team and other.health < other.max_health end
function Healer:act(target) target.health = math.min(target.max_health, target.health + 6) end

local World = Object:extend("World")

function World:init(army_size)
  self.units, self.missiles = {}, {}
  local kinds = { Unit, Unit, Knight, Paladin, Archer, Archer, Mage, Healer }
  for _ = 1, army_size do
    table.insert(self.units, rng:pick(kinds)("red", rng:float() * 20, rng:float() * 50))
    table.insert(self.units, rng:pick(kinds)("blue", 60 + rng:float() * 20, rng:float() * 50))
  end
end

function World:step()
  for _, unit in ipairs(self.units) do unit:update(self) end
  for _, missile in ipairs(self.missiles) do missile:update(self) end
  for i = #self.missiles, 1, -1 do
    if self.missiles[i].spent then table.remove(self.missiles, i) end
  end
  for i = #self.units, 1, -1 do
    if not self.units[i]:is_alive() then table.remove(self.units, i) end
  end
end

local survivors, health = {}, 0
for _ = 1, workload.scaled(110) do
  local world = World(30)
  for _ = 1, 200 do world:step() end
  for _, unit in ipairs(world.units) do
    survivors[unit.name] = (survivors[unit.name] or 0) + 1
    health = health + unit.health
  end
end
for _, name in ipairs { "Unit", "Knight", "Paladin", "Archer", "Mage", "Healer" } do
  print(name, survivors[name] or 0)
end
print(string.format("health left: %.2f", health))
