// What the verifier makes of damaged graphs.
#include "ssa/verifier.hpp"

#include <stdexcept>

#include "unit/catch.hpp"

namespace luapp::ssa {
namespace {

NodeId append(Graph& graph, BlockId block, Node node) {
    graph.nodes.push_back(std::move(node));
    return graph.at(block).nodes.emplace_back(static_cast<NodeId>(graph.nodes.size() - 1));
}

TEST_CASE("damaged graphs are refused") {
    Graph graph{.function = {}, .blocks = std::vector<Block>(3)};
    const BlockId left{1};
    const BlockId right{2};
    const Node test{.op = Op::is_poll_due, .rep = Rep::boolean};
    const Node results{.op = Op::packed, .rep = Rep::results};
    const NodeId condition = append(graph, entry_block, test);
    const NodeId branch =
        append(graph, entry_block,
               {.op = Op::branch, .inputs = {{condition, types::boolean}}, .targets = {left, right}});
    const NodeId left_results = append(graph, left, results);
    append(graph, left, {.op = Op::give, .inputs = {{left_results, {}}}});
    const NodeId right_results = append(graph, right, results);
    const NodeId give = append(graph, right, {.op = Op::give, .inputs = {{right_results, {}}}});
    REQUIRE_NOTHROW(verify(graph));

    SECTION("a value from another branch") { graph.at(give).inputs[0].node = left_results; }
    SECTION("a value of the wrong kind") { graph.at(give).inputs[0] = {condition, types::boolean}; }
    SECTION("a missing input") { graph.at(branch).inputs.clear(); }
    SECTION("a block without an end") { graph.at(right).nodes.pop_back(); }
    SECTION("a parameter without a value") { graph.at(left).parameters.push_back(condition); }
    CHECK_THROWS_AS(verify(graph), std::logic_error);
}

}  // namespace
}  // namespace luapp::ssa
