#include "opt/reloading.hpp"

#include <algorithm>
#include <set>

namespace luapp::opt {
namespace {

using ir::index_of;
using ssa::BlockId;
using ssa::Node;
using ssa::NodeId;
using ssa::Op;

struct Held {
    NodeId value;
    bool has_outlasted_call;

    bool operator==(const Held&) const = default;
};

/// What the frame holds on every path, by the literal that numbers the register.
using Contents = std::map<NodeId, Held>;

bool is_call(const Node& node) { return effects_of(node.op).writes == ssa::memory::everything; }

void apply(const ssa::Graph& graph, NodeId id, Contents& contents) {
    const Node& node = graph.at(id);
    if (node.op == Op::set_register)
        contents.insert_or_assign(node.inputs[0].node, Held{node.inputs[1].node, false});
    if (node.op == Op::register_value) contents.insert_or_assign(node.inputs[0].node, Held{id, false});
    if (!is_call(node)) return;
    for (auto& [number, held] : contents) held.has_outlasted_call = true;
}

Contents common(const Contents& a, const Contents& b) {
    Contents both;
    for (const auto& [number, held] : a) {
        const auto other = b.find(number);
        if (other != b.end() && other->second.value == held.value)
            both.emplace(number,
                         Held{held.value, held.has_outlasted_call && other->second.has_outlasted_call});
    }
    return both;
}

std::map<BlockId, Contents> contents_at_starts(const ssa::Graph& graph) {
    std::map<BlockId, Contents> starts{{ssa::entry_block, {}}};
    for (std::set pending{ssa::entry_block}; !pending.empty();) {
        const BlockId block = pending.extract(pending.begin()).value();
        Contents contents = starts.at(block);
        for (const NodeId id : graph.at(block).nodes) {
            apply(graph, id, contents);
            for (const BlockId target : targets_of(graph.at(id))) {
                const auto [start, is_new] = starts.try_emplace(target, contents);
                Contents both = common(start->second, contents);
                if (is_new || both != start->second) pending.insert(target);
                start->second = std::move(both);
            }
        }
    }
    return starts;
}

/// The blocks of loops that can go round without a call, where values had better stay in the processor.
std::set<BlockId> calm_blocks(const ssa::Graph& graph) {
    std::set<BlockId> calm;
    std::vector<std::pair<BlockId, BlockId>> edges;
    for (const BlockId block : reachable_blocks(graph)) {
        const std::vector<NodeId>& nodes = graph.at(block).nodes;
        if (std::ranges::none_of(nodes, [&](NodeId id) { return is_call(graph.at(id)); })) calm.insert(block);
        for (const NodeId id : nodes) {
            for (const BlockId target : targets_of(graph.at(id))) edges.emplace_back(block, target);
        }
    }
    for (bool has_shrunk = true; has_shrunk;) {
        std::erase_if(edges,
                      [&](auto edge) { return !calm.contains(edge.first) || !calm.contains(edge.second); });
        std::set<BlockId> sources;
        std::set<BlockId> targets;
        for (const auto& [source, target] : edges) {
            sources.insert(source);
            targets.insert(target);
        }
        has_shrunk = std::erase_if(calm, [&](BlockId id) {
                         return !sources.contains(id) || !targets.contains(id);
                     }) != 0;
    }
    return calm;
}

const Contents::value_type* holder_of(const Contents& contents, NodeId value) {
    const auto found =
        std::ranges::find_if(contents, [&](const auto& entry) { return entry.second.value == value; });
    return found != contents.end() ? &*found : nullptr;
}

void shorten_exit(ssa::Graph& graph, Node& exit, const Contents& contents) {
    ssa::Site& site = graph.sites[index_of(*graph.literal_if<ssa::SiteId>(exit.inputs[0].node))];
    const std::vector<ssa::Use> values(exit.inputs.begin() + 1, exit.inputs.end());
    exit.inputs.resize(1);
    for (std::size_t position = 0; position < values.size(); ++position) {
        const NodeId value = values[position].node;
        const auto first = std::ranges::find(values, value, &ssa::Use::node) - values.begin();
        if (const auto* holder = holder_of(contents, value)) {
            const std::int64_t number =
                std::get<std::int64_t>(*graph.literal_if<ir::Constant>(holder->first));
            site.borrowed[position] = {rt::Passed::in_frame, static_cast<std::uint8_t>(number)};
        } else if (static_cast<std::size_t>(first) < position) {
            site.borrowed[position] = {rt::Passed::repeated, static_cast<std::uint8_t>(first)};
        } else {
            exit.inputs.push_back(values[position]);
        }
    }
}

void reload_in(ssa::Graph& graph, BlockId block, Contents contents, bool is_calm) {
    std::vector<NodeId> nodes;
    std::map<NodeId, NodeId> reloaded;
    for (const NodeId id : graph.at(block).nodes) {
        const Contents before = contents;
        apply(graph, id, contents);
        if (graph.at(id).op == Op::resume_generic || graph.at(id).op == Op::leave_loop)
            shorten_exit(graph, graph.at(id), before);
        for (std::size_t i = 0; i < graph.at(id).inputs.size() && !is_calm; ++i) {
            const NodeId value = graph.at(id).inputs[i].node;
            const auto* holder = holder_of(before, value);
            if (holder == nullptr || !holder->second.has_outlasted_call || graph.at(value).op == Op::literal)
                continue;
            const auto [load, is_new] = reloaded.try_emplace(value, static_cast<NodeId>(graph.nodes.size()));
            if (is_new) {
                graph.nodes.push_back({.op = Op::register_value,
                                       .rep = ssa::Rep::value,
                                       .inputs = {{holder->first, ssa::types::integer}},
                                       .position = graph.at(id).position});
                nodes.push_back(load->second);
            }
            graph.at(id).inputs[i].node = load->second;
        }
        nodes.push_back(id);
        if (is_call(graph.at(id))) reloaded.clear();
    }
    graph.at(block).nodes = std::move(nodes);
}

}  // namespace

void reload_roots(ssa::Graph& graph) {
    const std::set<BlockId> calm = calm_blocks(graph);
    for (auto& [block, contents] : contents_at_starts(graph))
        reload_in(graph, block, std::move(contents), calm.contains(block));
}

}  // namespace luapp::opt
