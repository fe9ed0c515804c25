// The engine's side of the game: a corridor with creatures in it. It knows nothing of Lua.
#pragma once

#include <algorithm>
#include <cstdlib>
#include <deque>
#include <stdexcept>
#include <string>

struct Creature {
    const std::string name;
    const std::string team;
    int position;
    int health;

    bool is_alive() const { return health > 0; }
    int distance_to(const Creature& other) const { return std::abs(other.position - position); }
    void step_towards(int goal) { position += std::clamp(goal - position, -1, 1); }

    void strike(Creature& target, int damage) const {
        if (distance_to(target) > 1) throw std::out_of_range(target.name + " is out of reach");
        target.health = std::max(target.health - damage, 0);
    }
};

class World {
public:
    Creature& add(Creature creature) { return creatures_.emplace_back(std::move(creature)); }

    /// Null once all enemies are dead.
    Creature* nearest_enemy(const Creature& seeker) {
        Creature* nearest = nullptr;
        for (Creature& other : creatures_) {
            if (other.team == seeker.team || !other.is_alive()) continue;
            if (nearest == nullptr || seeker.distance_to(other) < seeker.distance_to(*nearest))
                nearest = &other;
        }
        return nearest;
    }

private:
    /// Creatures never move in memory, so scripts may keep references to them.
    std::deque<Creature> creatures_;
};
