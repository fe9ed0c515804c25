// Specialised code: a function or one of its loops in static single assignment form, with typed values.
//
// A graph holds only the paths that are likely. A `guard` leaves the others to a block that hands the
// registers to generic code.
#pragma once

#include <array>
#include <map>
#include <optional>
#include <span>
#include <variant>
#include <vector>

#include <luapp/builtins.hpp>
#include <luapp/events.hpp>
#include <luapp/image.hpp>

#include "ir/types.hpp"
#include "ssa/op.hpp"
#include "ssa/references.hpp"

namespace luapp::ssa {

using ir::TypeSet;
namespace types = ir::types;

enum class NodeId : std::uint32_t {};
enum class BlockId : std::uint32_t {};
enum class SiteId : std::uint32_t {};

inline constexpr NodeId no_node{0};
inline constexpr BlockId entry_block{0};

/// How C++ holds a value. The letters are those of signatures, and of exits.
enum class Rep : char {
    none = '-',
    literal = 'x',
    value = static_cast<char>(rt::Passed::value),
    integer = static_cast<char>(rt::Passed::integer),
    real = static_cast<char>(rt::Passed::real),
    number = 'n',
    boolean = static_cast<char>(rt::Passed::boolean),
    string = static_cast<char>(rt::Passed::string),
    /// Null for nil.
    table = static_cast<char>(rt::Passed::table),
    function = static_cast<char>(rt::Passed::function),
    cell = static_cast<char>(rt::Passed::cell),
    results = 'r',
    caller = 'k',
    /// The elements of an unboxed list.
    block = 'p',
};

/// The most compact one that holds all of `types`.
Rep rep_for(TypeSet types);

/// A function that is called with C++ parameters, which are known to have these types.
struct DirectCallee {
    FunctionRef function;
    std::vector<TypeSet> parameters;

    auto operator<=>(const DirectCallee&) const = default;
};

/// A `LookupCache`, of which there is one for each purpose in a module; with none, the shared ones.
struct Cache {
    std::string purpose;

    auto operator<=>(const Cache&) const = default;
};

/// The `rt::LearningSite` of a constructor.
struct LearningSite {
    FunctionRef function;
    std::uint32_t constructor;

    auto operator<=>(const LearningSite&) const = default;
};

/// The shape of a constructor's tables.
struct Layout {
    Shape keys;
    /// Set if the running program may correct the shape: how many of the keys it keeps in place.
    std::optional<std::size_t> fixed{};

    bool operator==(const Layout&) const = default;
};

using Literal = std::variant<ir::Constant, Shape, FunctionRef, DirectCallee, Cache, LearningSite, SiteId,
                             TypeSet, rt::Event, rt::Builtin, ir::Tail, ir::DataTableId>;

/// Tells floats apart by their bits, so that zeros of either sign differ and a NaN is itself.
struct LiteralOrder {
    bool operator()(const Literal& a, const Literal& b) const;
};

struct Use {
    NodeId node;
    /// What is known about the value here.
    TypeSet types;
};

struct Position {
    ir::ModuleId module{};
    std::uint32_t line = 0;
};

struct Node {
    Op op = Op::literal;
    Rep rep = Rep::none;
    std::vector<Use> inputs{};
    /// Of a `guard` or a `jump`, the first; of a `branch`, those for true and for false.
    std::array<BlockId, 2> targets{};
    Position position{};
    /// Literals are in no block.
    Literal literal{};
};

struct Block {
    std::vector<NodeId> parameters{};
    std::vector<NodeId> nodes{};
    bool is_cold = false;
};

/// A value that an exit needs no input for: see `rt::Passed`.
struct Borrowed {
    rt::Passed from;
    std::uint8_t index;
};

/// See `rt::SpecialisedSite`.
struct Site {
    FunctionRef function;
    ir::Pc pc{};
    std::size_t live = 0;
    std::vector<std::uint8_t> stored{};
    std::size_t base = 0;
    std::size_t vararg_count = 0;
    bool is_tail_call = false;
    bool owes_tick = false;
    std::optional<ResumePoint> resume{};
    ir::Register destination{};
    std::uint16_t wanted = 0;
    std::optional<SiteId> inlined_at{};
    /// Of an exit, by position in `stored`. Its inputs are the other values.
    std::map<std::size_t, Borrowed> borrowed{};
};

struct Graph {
    FunctionRef function;
    /// The header, if the graph is only a loop, which works on the frame of generic code.
    std::optional<ir::Pc> loop{};
    /// Those of the entry block's parameters.
    std::vector<TypeSet> parameter_types{};
    /// How many registers the frame needs.
    std::size_t frame_size = 0;
    bool has_loops = false;
    /// The first stands for `no_node`.
    std::vector<Node> nodes{1};
    std::vector<Block> blocks{};
    std::vector<Site> sites{};

    Node& at(NodeId id) { return nodes[ir::index_of(id)]; }
    const Node& at(NodeId id) const { return nodes[ir::index_of(id)]; }
    Block& at(BlockId id) { return blocks[ir::index_of(id)]; }
    const Block& at(BlockId id) const { return blocks[ir::index_of(id)]; }
    const Site& at(SiteId id) const { return sites[ir::index_of(id)]; }

    /// Null unless the node is a literal of that kind.
    template <typename Kind>
    const Kind* literal_if(NodeId id) const {
        return id != no_node && at(id).op == Op::literal ? std::get_if<Kind>(&at(id).literal) : nullptr;
    }
};

std::span<const BlockId> targets_of(const Node& node);
/// Those that can be reached, each after the blocks that it cannot be reached without.
std::vector<BlockId> reachable_blocks(const Graph& graph);

Rep result_rep(const Node& node);
/// The representation in which the node takes that input.
Rep input_rep(const Graph& graph, const Node& node, std::size_t index);

/// Calls `visit(const Node&)` for the nodes of reachable blocks.
template <typename Visit>
void for_each_node(const Graph& graph, Visit visit) {
    for (const BlockId block : reachable_blocks(graph)) {
        for (const NodeId node : graph.at(block).nodes) visit(graph.at(node));
    }
}

/// Calls `visit(const Kind&)` for each use of a literal of that kind.
template <typename Kind, typename Visit>
void for_each_literal(const Graph& graph, Visit visit) {
    for_each_node(graph, [&](const Node& node) {
        for (const Use& input : node.inputs) {
            if (const Kind* literal = graph.literal_if<Kind>(input.node)) visit(*literal);
        }
    });
}

}  // namespace luapp::ssa
