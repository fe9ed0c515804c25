// Plays a level. Each creature has a script, which runs as a coroutine for one turn at a time. Then
// runs a mod, and again for each line that is typed with --watch.
#include <chrono>
#include <iostream>
#include <string>
#include <vector>

#include <luapp/luapp.hpp>

#include "logic_bundle.hpp"
#include "world.hpp"

namespace {

using namespace std::chrono_literals;

struct Actor {
    Creature* creature;
    luapp::Coroutine script;
    int next_turn = 1;

    bool is_active() const { return creature->is_alive() && !script.is_done(); }
};

class Game {
public:
    Game() {
        lua_.define_class<Creature>("Creature")
            .field("name", &Creature::name)
            .field("position", &Creature::position)
            .field("health", &Creature::health)
            .property("alive", &Creature::is_alive)
            .method("distance_to", &Creature::distance_to)
            .method("step_towards", &Creature::step_towards)
            .method("strike", &Creature::strike);

        const luapp::Table engine = lua_.new_table();
        engine["nearest_enemy"] = [this](const Creature& seeker) { return world_.nearest_enemy(seeker); };
        engine["say"] = [this](std::string_view text) { report(text); };
        engine["wait"] = [](std::optional<int> turns) { return luapp::Yield(turns.value_or(1)); };
        lua_["engine"] = engine;
    }

    void play(std::string_view level_name) {
        const luapp::Table level = lua_.require(level_name);
        for (const luapp::Table& entry : level["creatures"].as<std::vector<luapp::Table>>()) spawn(entry);
        for (const int last_turn = level["turns"].value_or(100); turn_ <= last_turn; ++turn_) {
            for (Actor& actor : actors_) {
                if (actor.is_active() && actor.next_turn == turn_) take_turn(actor);
            }
            // What is left of the frame.
            lua_.collect_for(1ms);
        }
    }

    /// In a build with RELOAD, this runs the script as it is on disk now.
    void run_mod() {
        const luapp::Table mod = lua_.reload("mod");
        for (const char* name : {"herald", "dawdler", "hoarder"}) {
            try {
                const luapp::TimeLimit limit(lua_, 250ms);
                report(mod[name].call<std::string>(turn_ - 1));
            } catch (const luapp::Error& error) {
                report(std::string("the mod's ") + name + " was stopped: " + error.what());
            }
        }
    }

private:
    void spawn(const luapp::Table& entry) {
        Creature& creature = world_.add({entry["name"], entry["team"], entry["position"], entry["health"]});
        actors_.push_back({&creature, lua_.new_coroutine(entry["script"])});
    }

    /// A script that fails loses its creature the game, and harms nothing else.
    void take_turn(Actor& actor) {
        try {
            actor.next_turn += actor.script.resume(actor.creature).value_or(0);
        } catch (const luapp::Error& error) {
            report("the script of " + actor.creature->name + " failed: " + error.what());
        }
    }

    void report(std::string_view text) const {
        std::cout << "turn " << turn_ << ": " << text << '\n' << std::flush;
    }

    static constexpr auto libraries = luapp::Libraries::base | luapp::Libraries::package |
                                      luapp::Libraries::string | luapp::Libraries::math;

    World world_;
    luapp::State lua_{logic_bundle, {.libraries = libraries, .memory_limit = 16 << 20}};
    std::vector<Actor> actors_;
    int turn_ = 1;
};

}  // namespace

int main(int argc, char** argv) {
    const bool watches = argc > 1 && argv[1] == std::string_view("--watch");
    try {
        Game game;
        game.play("level");
        game.run_mod();
        for (std::string line; watches && std::getline(std::cin, line);) game.run_mod();
    } catch (const luapp::Error& error) {
        std::cerr << error.what() << '\n' << error.traceback() << '\n';
        return 1;
    }
}
