#include "opt/dead_code.hpp"

#include <unordered_map>

namespace luapp::opt {
namespace {

using ir::index_of;
using ssa::BlockId;
using ssa::NodeId;

std::vector<bool> find_needed(const ssa::Graph& graph, const std::vector<BlockId>& blocks) {
    std::unordered_multimap<NodeId, NodeId> arguments;
    std::vector<NodeId> unvisited = graph.at(ssa::entry_block).parameters;
    for (const BlockId block : blocks) {
        for (const NodeId id : graph.at(block).nodes) {
            const ssa::Node& node = graph.at(id);
            if (effects_of(node.op).is_kept) unvisited.push_back(id);
            if (node.op != ssa::Op::jump) continue;
            for (std::size_t i = 0; i < node.inputs.size(); ++i)
                arguments.emplace(graph.at(node.targets[0]).parameters[i], node.inputs[i].node);
        }
    }
    std::vector<bool> is_needed(graph.nodes.size());
    while (!unvisited.empty()) {
        const NodeId id = unvisited.back();
        unvisited.pop_back();
        if (is_needed[index_of(id)]) continue;
        is_needed[index_of(id)] = true;
        for (auto [next, end] = arguments.equal_range(id); next != end; ++next)
            unvisited.push_back(next->second);
        if (graph.at(id).op == ssa::Op::jump) continue;
        for (const ssa::Use& input : graph.at(id).inputs) unvisited.push_back(input.node);
    }
    return is_needed;
}

}  // namespace

void remove_dead_code(ssa::Graph& graph) {
    const std::vector<BlockId> blocks = reachable_blocks(graph);
    const std::vector<bool> is_needed = find_needed(graph, blocks);
    const auto is_dead = [&](NodeId id) { return !is_needed[index_of(id)]; };
    for (const BlockId block : blocks) {
        std::erase_if(graph.at(block).nodes, is_dead);
        if (graph.at(block).nodes.empty()) continue;
        ssa::Node& last = graph.at(graph.at(block).nodes.back());
        if (last.op != ssa::Op::jump) continue;
        const std::vector<NodeId>& parameters = graph.at(last.targets[0]).parameters;
        for (std::size_t i = parameters.size(); i-- > 0;) {
            if (is_dead(parameters[i]))
                last.inputs.erase(last.inputs.begin() + static_cast<std::ptrdiff_t>(i));
        }
    }
    for (const BlockId block : blocks) std::erase_if(graph.at(block).parameters, is_dead);
}

}  // namespace luapp::opt
