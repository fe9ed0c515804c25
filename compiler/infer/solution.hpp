// The state of inference, which only this folder sees: others ask `Guesses`.
#pragma once

#include <map>
#include <set>

#include "infer/flow.hpp"
#include "infer/world.hpp"

namespace luapp::infer {

struct CallEdge {
    ir::Pc pc{};
    ObjectId callee{};
    /// Made many times over, as `table.sort` calls its comparator.
    bool is_repeated = false;

    auto operator<=>(const CallEdge&) const = default;
};

struct FunctionState {
    FunctionState(const Flow& code, ObjectId id) : flow(code), object(id) {}

    const Flow& flow;
    ObjectId object;
    bool is_reached = false;
    /// As an entry of `package.preload`.
    bool loads_module = false;
    std::size_t sweeps = 0;
    /// The tables and cells that instructions make.
    std::map<ir::Pc, ObjectId> allocations;
    /// The registers, where jumps arrive.
    std::map<ir::Pc, std::vector<Guess>> joins;
    /// Of calls and iterators.
    std::map<ir::Pc, GuessList> results;
    /// To Lua functions, through metamethods and natives too.
    std::set<CallEdge> calls;
    /// Where `Growth::comes_back` is taken to give an integer.
    std::set<ir::Pc> whole_remainders;
    /// The results that a profile would note.
    std::map<profile::Point, Guess, profile::PointOrder> expected;
};

struct Solution {
    const ir::Program& program;
    const Flows& flows;
    World world{};
    /// Their objects are the world's first, in the same order.
    std::vector<FunctionState> functions{};

    std::map<rt::Builtin, ObjectId> builtins{};

    FunctionState& of(ssa::FunctionRef ref) { return functions[flows.number_of(ref)]; }
    FunctionState& of(ObjectId function) { return functions[ir::index_of(function)]; }
    Object& object_of(ssa::FunctionRef ref) { return world.at(of(ref).object); }
};

/// Follows values through the whole program, telling objects apart by where they are made.
void solve(Solution& solution);

/// What the function is given. The `self` of a method is taken to have that method.
Guess parameter_guess(Solution& solution, ObjectId function, std::size_t index);

}  // namespace luapp::infer
