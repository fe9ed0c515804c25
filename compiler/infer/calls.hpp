// Calls as the analysis follows them: to Lua functions, through metamethods, and to the standard library.
#pragma once

#include "infer/solution.hpp"
#include "library/members.hpp"

namespace luapp::infer {

/// What the model of the standard library remembers.
struct Library {
    ObjectId object(rt::Builtin builtin) const { return objects.at(builtin); }

    /// Of its tables and functions.
    std::map<rt::Builtin, ObjectId> objects;
    Place<Guess> coroutine_bodies;
    Place<GuessList> resumed;
    Place<GuessList> yielded;
};

Library model_library(World& world, const Dialect& dialect);

/// One instruction that may call.
class CallSite {
public:
    CallSite(Solution& solution, Library& library, FunctionState& caller, ir::Pc pc)
        : solution_(solution),
          world_(solution.world),
          pool_(world_.pool),
          library_(library),
          caller_(caller),
          pc_(pc) {}

    GuessList call(Guess callee, const GuessList& arguments);
    /// The first result.
    Guess call_with(Guess callee, std::vector<Guess> arguments) {
        return call(callee, GuessList{std::move(arguments)}).at(pool_, 0);
    }
    /// Each method gets only the receivers that have it.
    GuessList call_method(Guess receiver, Name method, const GuessList& arguments);

    template <typename Key>
    Guess index(Guess receiver, Key key, Guess key_value) {
        const Lookup lookup = world_.look_up(receiver, key);
        const Guess found = lookup.found(pool_);
        if (lookup.handlers.objects().empty()) return found;
        return pool_.join(
            found, call_with(listed(lookup.handlers), {pool_.only(receiver, types::table), key_value}));
    }
    /// What the operands' metamethods return.
    Guess apply(rt::Event event, Guess a, Guess b);
    /// The table that this instruction makes.
    ObjectId allocate_table();
    /// `guess` without the functions that are unknown or unlisted.
    Guess listed(Guess guess);

private:
    GuessList call_lua(ObjectId function, const GuessList& arguments);
    GuessList call_native(const library::Member& native, const GuessList& arguments);
    GuessList call_repeatedly(Guess callee, const GuessList& arguments);
    GuessList require();
    Guess call_preloaded(const std::string& module);
    GuessList load();
    /// The cells that hold the environments of these functions; a number stands for the running one.
    Guess environment_cells(Guess subject);
    void give_environment(Guess subject, Guess environment);
    GuessList module();
    GuessList pairs(Guess table);
    GuessList protected_call(Guess callee, const GuessList& arguments);
    GuessList select(const GuessList& arguments);
    GuessList resume(const GuessList& arguments);
    GuessList insert(const GuessList& arguments);
    GuessList pack(const GuessList& arguments);
    Guess elements(Guess table) { return index(table, pool_.of(types::integer), pool_.of(types::integer)); }
    Guess main_function_of(ir::ModuleId module);
    /// The string constant that the call is given, directly or through `pcall`.
    const std::string* literal_argument() const;

    Solution& solution_;
    World& world_;
    GuessPool& pool_;
    Library& library_;
    FunctionState& caller_;
    ir::Pc pc_;
    bool is_repeated_ = false;
    std::size_t protections_ = 0;
    /// Callable tables and natives such as `pcall` can lead back to themselves.
    std::size_t nesting_ = 0;
};

}  // namespace luapp::infer
