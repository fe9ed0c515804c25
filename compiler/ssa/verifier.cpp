#include "ssa/verifier.hpp"

#include <algorithm>
#include <stdexcept>

#include <fmt/format.h>

namespace luapp::ssa {
namespace {

using ir::index_of;

bool converts(Rep from, TypeSet types, Rep to) {
    const auto is_lua_value = [](Rep rep) {
        return rep != Rep::none && rep != Rep::literal && rep != Rep::results && rep != Rep::caller &&
               rep != Rep::block;
    };
    if (!is_lua_value(from) || !is_lua_value(to)) return from == to && to != Rep::none;
    if (to == Rep::real || to == Rep::number) return types.is_only(types::number);
    return to == Rep::value || to == rep_for(types);
}

class Verifier {
public:
    explicit Verifier(const Graph& graph)
        : graph_(graph), dominators_(graph.blocks.size()), homes_(graph.nodes.size()) {}

    void run() {
        dominators_[0] = entry_block;
        for (const BlockId id : reachable_blocks(graph_)) {
            const Block& block = graph_.at(id);
            if (!dominators_[index_of(id)]) fail(id, "comes before all that leads to it");
            if (block.nodes.empty()) fail(id, "is empty");
            for (const NodeId parameter : block.parameters) homes_[index_of(parameter)] = id;
            NodeId unasked = no_node;
            for (const NodeId node : block.nodes) {
                follow_tentative(id, unasked, node);
                if (effects_of(graph_.at(node).op).ends_block != (node == block.nodes.back()))
                    fail(id, "does not end where it stops");
                check(id, graph_.at(node));
                homes_[index_of(node)] = id;
            }
        }
    }

private:
    [[noreturn]] static void fail(BlockId block, const std::string& fault) {
        throw std::logic_error(fmt::format("block {} {}", index_of(block), fault));
    }

    BlockId common_dominator(BlockId a, BlockId b) const {
        while (a != b) {
            BlockId& later = a > b ? a : b;
            later = *dominators_[index_of(later)];
        }
        return a;
    }

    /// A write that may fail must be guarded before the next write, and before the block ends.
    void follow_tentative(BlockId block, NodeId& unasked, NodeId id) const {
        const Node& node = graph_.at(id);
        const Effects effects = effects_of(node.op);
        if (node.op == Op::guard && node.inputs[0].node == unasked) unasked = no_node;
        if (unasked != no_node && (effects.ends_block || effects.is_tentative)) {
            fail(block, fmt::format("goes on without asking whether {} succeeded",
                                    info(graph_.at(unasked).op).name));
        }
        if (effects.is_tentative) unasked = id;
    }

    void check(BlockId block, const Node& node) {
        const std::string_view name = info(node.op).name;
        const std::string_view letters = parameters_of(node.op);
        const auto fixed = std::count_if(letters.begin(), letters.end(),
                                         [](char letter) { return !is_implicit(letter) && letter != '*'; });
        if (std::ssize(node.inputs) < fixed) fail(block, fmt::format("gives {} too few inputs", name));
        for (const BlockId target : targets_of(node)) {
            if (graph_.at(target).parameters.size() != (node.op == Op::jump ? node.inputs.size() : 0))
                fail(block, "passes the wrong number of values");
            std::optional<BlockId>& dominator = dominators_[index_of(target)];
            if (target > block) dominator = common_dominator(dominator.value_or(block), block);
        }
        for (std::size_t i = 0; i < node.inputs.size(); ++i) {
            const Use& use = node.inputs[i];
            const std::optional<BlockId> home = homes_[index_of(use.node)];
            const bool is_literal = use.node != no_node && graph_.at(use.node).op == Op::literal;
            if (!is_literal && (!home || common_dominator(*home, block) != *home))
                fail(block,
                     fmt::format("gives {} v{}, which is not defined there", name, index_of(use.node)));
            if (!converts(graph_.at(use.node).rep, use.types, input_rep(graph_, node, i)))
                fail(block, fmt::format("gives {} the wrong type as input {}", name, i));
        }
    }

    const Graph& graph_;
    std::vector<std::optional<BlockId>> dominators_;
    std::vector<std::optional<BlockId>> homes_;
};

}  // namespace

void verify(const Graph& graph) { Verifier{graph}.run(); }

}  // namespace luapp::ssa
