#include "opt/specialise/ranges.hpp"

namespace luapp::opt {
namespace {

using ssa::Op;

constexpr int deepest_search = 6;
/// No machine has room for a longer string or list.
constexpr std::int64_t longest = std::int64_t{1} << 48;

/// Stops well beyond the hidden integers.
std::int64_t product(std::int64_t a, std::int64_t b) {
    constexpr std::int64_t beyond = 2 * rt::largest_hidden;
    return rt::can_hide_product(a, b) ? a * b : (a < 0) == (b < 0) ? beyond : -beyond;
}

class Search {
public:
    Search(const ssa::Graph& graph, const CounterRanges& counters) : graph_(graph), counters_(counters) {}

    /// A result that could have been larger has passed a guard.
    Range find(ssa::NodeId id, int depth) const {
        if (const auto counter = counters_.find(id); counter != counters_.end()) return counter->second;
        if (const auto* known = std::get_if<std::int64_t>(graph_.literal_if<ir::Constant>(id)))
            return {*known, *known};
        const ssa::Node& node = graph_.at(id);
        if (node.rep != ssa::Rep::integer || depth == deepest_search) return {};
        return of_result(node, depth + 1).within(rt::largest_hidden);
    }

private:
    Range of_result(const ssa::Node& node, int depth) const {
        const auto input = [&](std::size_t index) { return find(node.inputs[index].node, depth); };
        switch (node.op) {
            case Op::add:
            case Op::subtract:
            case Op::multiply: return range_of(node.op, input(0), input(1));
            case Op::modulo: return input(1).least > 0 ? Range{0, input(1).most - 1} : Range{};
            case Op::absolute: return {0, std::max(-input(0).least, input(0).most)};
            case Op::array_length:
            case Op::string_length:
            case Op::vararg_count: return {0, longest};
            case Op::byte_at: return {0, UINT8_MAX};
            case Op::signed_word: return {INT32_MIN, INT32_MAX};
            case Op::unsigned_word: return {0, UINT32_MAX};
            default: return {};
        }
    }

    const ssa::Graph& graph_;
    const CounterRanges& counters_;
};

}  // namespace

Range range_of(const ssa::Graph& graph, const CounterRanges& counters, ssa::NodeId node) {
    return Search{graph, counters}.find(node, 0);
}

Range range_of(Op op, Range a, Range b) {
    if (op == Op::add) return {a.least + b.least, a.most + b.most};
    if (op == Op::subtract) return {a.least - b.most, a.most - b.least};
    const auto [least, most] = std::minmax({product(a.least, b.least), product(a.least, b.most),
                                            product(a.most, b.least), product(a.most, b.most)});
    return {least, most};
}

}  // namespace luapp::opt
