// What the specialiser knows at one point of one way through the code.
#pragma once

#include <map>
#include <memory>
#include <optional>

#include "opt/specialise/virtual.hpp"
#include "opt/subject.hpp"
#include "ssa/graph.hpp"

namespace luapp::opt {

using ssa::BlockId;

using ssa::Op;

/// About one value. All but the guess is certain.
struct Knowledge {
    TypeSet types = types::any;
    Guess guess{};
    /// A literal.
    NodeId shape = no_node;
    /// The Lua function that it is a closure of, or the builtin that it is.
    std::optional<ObjectId> identity{};
};

/// A list of arguments or results.
struct Values {
    std::vector<NodeId> fixed{};
    /// The varargs are those of the function that has the frame.
    ir::Tail tail = ir::Tail::none;
    NodeId results = no_node;
    GuessList tail_guess{};
};

struct Computation {
    Op op;
    std::array<NodeId, 4> inputs;

    auto operator<=>(const Computation&) const = default;
};

/// For each enclosing loop by depth, whether something has happened since its header.
using SinceHeaders = std::uint64_t;
inline constexpr std::size_t deepest_loop = 62;
/// The last bit is for the start of the graph.
inline constexpr SinceHeaders since_entry = SinceHeaders{1} << (deepest_loop + 1);

struct Checkpoint;

struct Path {
    BlockId block = ssa::entry_block;
    /// It cannot be reached, and what is built on it is dropped.
    bool is_dead = false;
    /// The registers of all running functions, laid out as `rt::SpecialisedSite` says; `no_node` where dead.
    std::vector<NodeId> slots;
    /// What the frame in memory holds.
    std::vector<NodeId> stored;
    bool is_linked = false;
    std::optional<Values> open_results;
    /// Where more is known about a value than at its birth.
    std::map<NodeId, Knowledge> refined;
    std::map<Computation, NodeId> available;
    std::map<NodeId, Virtual> virtuals;
    SinceHeaders has_allocated = 0;
    SinceHeaders has_called = 0;
    SinceHeaders has_lengthened = 0;
    /// An object has been left virtual, and no real one made after it.
    SinceHeaders owes_tick = 0;
    /// Null after a visible effect, until the next instruction.
    std::shared_ptr<Checkpoint> checkpoint;
};

}  // namespace luapp::opt
