// All that is guessed about a program. The specialiser asks only here, so that a profile could answer
// instead.
#pragma once

#include <map>
#include <set>

#include "infer/flow.hpp"
#include "infer/world.hpp"

namespace luapp::opt {

struct CallEdge {
    ir::Pc pc{};
    ObjectId callee{};
    /// Made many times over, as `table.sort` calls its comparator.
    bool is_repeated = false;

    auto operator<=>(const CallEdge&) const = default;
};

struct FunctionGuesses {
    FunctionGuesses(const ir::Chunk& chunk, const ir::Function& function, ObjectId id)
        : flow(chunk, function), object(id) {}

    Flow flow;
    ObjectId object;
    bool is_reached = false;
    /// The tables and cells that instructions make.
    std::map<ir::Pc, ObjectId> allocations;
    /// The registers, where jumps arrive.
    std::map<ir::Pc, std::vector<Guess>> joins;
    /// Of calls and iterators.
    std::map<ir::Pc, GuessList> results;
    /// To Lua functions, through metamethods and natives too.
    std::set<CallEdge> calls;
};

struct Guesses {
    const ir::Program& program;
    World world{};
    /// Their objects are the world's first, in the same order.
    std::vector<FunctionGuesses> functions{};
    std::vector<std::size_t> first_of_module{};
    std::map<rt::Builtin, ObjectId> builtins{};
    /// The program may be able to tell when an object dies, by finalisers, weak tables or counting bytes.
    bool observes_collection = false;
    /// A closure's upvalues may be other than those that it was made with.
    bool rebinds_upvalues = false;

    FunctionGuesses& of(ssa::FunctionRef ref) {
        return functions[first_of_module[ir::index_of(ref.module)] + ir::index_of(ref.function)];
    }
    FunctionGuesses& of(ObjectId function) { return functions[ir::index_of(function)]; }
    Object& object_of(ssa::FunctionRef ref) { return world.at(of(ref).object); }
};

/// Follows values through the whole program, telling objects apart by where they are made.
void infer(Guesses& guesses);

/// What the function is given. The `self` of a method is taken to have that method.
Guess parameter_guess(Guesses& guesses, ObjectId function, std::size_t index);

/// For the `new_table` there: the keys of its constructor, and those that its tables seem to get later.
ssa::Shape predicted_shape(Guesses& guesses, ssa::FunctionRef function, ir::Pc pc);

}  // namespace luapp::opt
