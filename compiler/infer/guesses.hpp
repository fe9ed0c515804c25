// All that is guessed about a program. The optimiser asks only here, and asks about a function or a site, so
// that a profile can answer in place of inference. Any answer may be wrong: nothing relies on one without a
// guard.
#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include <luapp/builtins.hpp>
#include <luapp/events.hpp>

#include "infer/flow.hpp"
#include "infer/guess.hpp"
#include "ssa/graph.hpp"
#include "tuning.hpp"

namespace luapp::infer {

struct Solution;

/// One instruction.
struct CodeSite {
    ssa::FunctionRef function;
    ir::Pc pc{};
};

/// What an `ObjectId` stands for.
struct Origin {
    rt::Builtin builtin = rt::Builtin::none;
    /// Of closures.
    std::optional<ssa::FunctionRef> function;
    /// Of a table whose constructor seems to run once.
    bool is_singleton = false;
    /// Unknown for the library's tables.
    std::optional<ssa::Shape> shape;
    /// See `ssa::Layout`.
    std::optional<std::size_t> fixed_keys;
};

/// Where indexing may find its result.
struct Lookup {
    /// Whatever it finds without calling a handler.
    Guess found(GuessPool& pool) const {
        const Guess present = pool.join(own, inherited);
        return may_be_absent ? pool.join(present, pool.of(types::nil)) : present;
    }

    Guess own;
    /// In tables behind `__index`.
    Guess inherited;
    /// The `__index` functions on the way.
    Guess handlers;
    bool may_be_absent = false;
};

struct Heat {
    double calls = 0;
    /// Calls come from code that does not see who it calls, or from the function itself.
    bool is_called_from_anywhere = false;
    /// The places that call it, each counted for the loops around it and shared among its callees. In a large
    /// program this says more than `calls`, whose errors multiply.
    double call_sites = 0;
    bool calls_itself = false;

    bool seems_to_run_once() const { return calls < tuning::least_repeated_calls; }
};

/// How many times an instruction that is nested in `depth` loops is taken to run.
double rounds_at(unsigned depth);

struct FunctionGuesses {
    /// Stands for its closures.
    ObjectId object{};
    bool is_reached = false;
    Heat heat;
    std::vector<Guess> parameters;
    GuessList varargs;
    std::vector<Guess> upvalues;
    GuessList results;
};

/// The questions about one instruction. Those that take its operands give sharper answers to an inlined copy,
/// which knows more of them.
class SiteGuesses {
public:
    /// At the header of a loop.
    Guess variable(ir::Register reg) const;
    /// The table or the cell that the instruction makes, which has that type.
    Guess made(TypeSet type) const;
    /// Of a `new_table`: the keys of its constructor, and those that its tables seem to get later.
    ssa::Layout layout() const;
    /// Of a call or an iterator.
    GuessList results() const;
    /// Whether it is a remainder of floats that is taken to be an integer again.
    bool is_whole_remainder() const;
    /// The Lua functions that it calls, through metamethods and natives too.
    std::vector<ssa::FunctionRef> callees() const;

    /// One of its results, with what a profile has seen of it.
    Guess sharpened(std::size_t index, Guess inferred) const;
    /// The same, for the function as it stands. None if it does not seem to be reached.
    std::optional<Guess> result(std::size_t index) const;
    /// Of a conditional jump that a profile has seen: how often it is taken.
    std::optional<double> odds() const;
    /// The part of all that a profile has counted which lies from here to `last`.
    std::optional<double> share(ir::Pc last) const;

    Guess contents(Guess cells) const;
    Lookup look_up(Guess receiver, const std::string& key) const;
    Lookup look_up(Guess receiver, Guess key) const;
    Guess raw_field(Guess tables, const std::string& key) const;
    Guess raw_value(Guess tables, Guess key) const;
    Guess keys(Guess tables) const;
    Guess metatables(Guess tables) const;
    Guess handlers(Guess operand, rt::Event event) const;
    /// `receiver`, with its strangers taken to be the objects that have such a method.
    Guess receivers(Guess receiver, const std::string& method) const;
    GuessList results_of(Guess callees) const;
    /// Whether the program plainly stores something else in the builtin's place.
    bool is_replaced(rt::Builtin builtin) const;

private:
    friend class Guesses;
    SiteGuesses(Solution& solution, CodeSite site) : solution_(solution), site_(site) {}

    Solution& solution_;
    CodeSite site_;
};

/// No question changes a later answer.
class Guesses {
public:
    /// Follows values through the whole program, telling objects apart by where they are made.
    Guesses(const ir::Program& program, const Flows& flows);
    ~Guesses();
    Guesses(const Guesses&) = delete;
    Guesses& operator=(const Guesses&) = delete;

    SiteGuesses at(CodeSite site) const { return {*solution_, site}; }
    const FunctionGuesses& of(ssa::FunctionRef function) const;

    const Origin& origin(ObjectId object) const;
    ObjectId object_of(rt::Builtin builtin) const;
    /// For combining answers. It only remembers the combinations that it has made.
    GuessPool& pool() const;

private:
    std::unique_ptr<Solution> solution_;
    std::vector<FunctionGuesses> functions_;
};

}  // namespace luapp::infer
