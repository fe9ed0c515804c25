#include "ssa/graph.hpp"

#include <algorithm>
#include <bit>

namespace luapp::ssa {
namespace {

char letter_of_input(Op op, std::size_t index) {
    for (const char letter : parameters_of(op)) {
        if (letter == '*') return static_cast<char>(Rep::value);
        if (!is_implicit(letter) && index-- == 0) return letter;
    }
    return static_cast<char>(Rep::none);
}

Rep rep_of_letter(const Node& node, char letter) {
    if (letter != 'a' && letter != 'o') return static_cast<Rep>(letter);
    TypeSet all;
    for (const Use& input : node.inputs) {
        if (letter == 'a' && input.types == types::real) return Rep::real;
        all |= input.types;
    }
    return rep_for(all);
}

}  // namespace

bool LiteralOrder::operator()(const Literal& a, const Literal& b) const {
    const double* x = std::get_if<double>(std::get_if<ir::Constant>(&a));
    const double* y = std::get_if<double>(std::get_if<ir::Constant>(&b));
    return x != nullptr && y != nullptr ? std::bit_cast<std::uint64_t>(*x) < std::bit_cast<std::uint64_t>(*y)
                                        : a < b;
}

Rep rep_for(TypeSet types) {
    constexpr std::pair<TypeSet, Rep> candidates[] = {
        {types::integer, Rep::integer},   {types::real, Rep::real},
        {types::number, Rep::number},     {types::boolean, Rep::boolean},
        {types::string, Rep::string},     {types::table | types::nil, Rep::table},
        {types::function, Rep::function}, {types::cell, Rep::cell}};
    for (const auto& [held, rep] : candidates) {
        if (types.is_only(held)) return rep;
    }
    return Rep::value;
}

std::span<const BlockId> targets_of(const Node& node) {
    const std::size_t count = node.op == Op::branch ? 2 : node.op == Op::jump || node.op == Op::guard ? 1 : 0;
    return {node.targets.data(), count};
}

std::vector<BlockId> reachable_blocks(const Graph& graph) {
    std::vector<bool> is_seen(graph.blocks.size());
    std::vector<BlockId> order{entry_block};
    is_seen[0] = true;
    for (std::size_t next = 0; next < order.size(); ++next) {
        for (const NodeId node : graph.at(order[next]).nodes) {
            for (const BlockId target : targets_of(graph.at(node))) {
                if (!is_seen[ir::index_of(target)]) order.push_back(target);
                is_seen[ir::index_of(target)] = true;
            }
        }
    }
    // Blocks are made in the order of the source, after their dominators.
    std::sort(order.begin(), order.end());
    return order;
}

Rep result_rep(const Node& node) { return rep_of_letter(node, info(node.op).signature.front()); }

Rep input_rep(const Graph& graph, const Node& node, std::size_t index) {
    if (node.op == Op::jump) return graph.at(graph.at(node.targets[0]).parameters[index]).rep;
    constexpr std::size_t first_argument = 3;
    if (node.op == Op::call_direct && index >= first_argument) {
        return rep_for(
            graph.literal_if<DirectCallee>(node.inputs[0].node)->parameters[index - first_argument]);
    }
    return rep_of_letter(node, letter_of_input(node.op, index));
}

}  // namespace luapp::ssa
