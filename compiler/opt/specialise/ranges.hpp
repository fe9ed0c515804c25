// Bounds on the integers of a dialect where every number is a float. They are proved, and let guards go.
#pragma once

#include <algorithm>
#include <map>

#include <luapp/hidden_integers.hpp>

#include "ssa/graph.hpp"

namespace luapp::opt {

struct Range {
    std::int64_t least = -rt::largest_hidden;
    std::int64_t most = rt::largest_hidden;

    bool is_within(std::int64_t bound) const { return least >= -bound && most <= bound; }
    bool contains(std::int64_t number) const { return least <= number && number <= most; }
    Range within(std::int64_t bound) const {
        return {std::clamp(least, -bound, bound), std::clamp(most, -bound, bound)};
    }
};

/// Those of the loops that are being translated.
using CounterRanges = std::map<ssa::NodeId, Range>;

/// Of a node that is known to be an integer of the program's.
Range range_of(const ssa::Graph& graph, const CounterRanges& counters, ssa::NodeId node);
/// Of `add`, `subtract` or `multiply`, before any guard.
Range range_of(ssa::Op op, Range a, Range b);

}  // namespace luapp::opt
