#include "infer/heat.hpp"

#include <algorithm>
#include <cmath>

namespace luapp::opt {
namespace {

using ir::index_of;

constexpr double rounds_per_loop = 8;
constexpr double calls_by_recursion = 64;
constexpr double calls_from_anywhere = 16;
constexpr double most_calls = 1e9;

/// Callers before their callees, as far as recursion allows.
std::vector<std::size_t> call_order(const Guesses& guesses) {
    const std::size_t count = guesses.functions.size();
    std::vector<bool> is_seen(count);
    std::vector<std::size_t> order;
    std::vector<std::pair<std::size_t, std::set<CallEdge>::const_iterator>> open;
    const auto visit = [&](std::size_t function) {
        if (!is_seen[function]) open.emplace_back(function, guesses.functions[function].calls.begin());
        is_seen[function] = true;
    };
    for (std::size_t root = 0; root < count; ++root) {
        for (visit(root); !open.empty();) {
            auto& [function, edge] = open.back();
            if (edge != guesses.functions[function].calls.end()) {
                visit(index_of(edge++->callee));
            } else {
                order.push_back(function);
                open.pop_back();
            }
        }
    }
    std::reverse(order.begin(), order.end());
    return order;
}

}  // namespace

double rounds_at(unsigned depth) { return std::pow(rounds_per_loop, std::min(depth, 4U)); }

std::vector<Heat> estimate_heat(Guesses& guesses) {
    const std::vector<std::size_t> order = call_order(guesses);
    std::vector<std::size_t> rank(order.size());
    for (std::size_t i = 0; i < order.size(); ++i) rank[order[i]] = i;
    std::vector<Heat> heat(order.size());
    std::vector<bool> is_recursive(order.size());
    for (const std::size_t caller : order) {
        for (const CallEdge& edge : guesses.functions[caller].calls) {
            if (rank[index_of(edge.callee)] <= rank[caller]) is_recursive[index_of(edge.callee)] = true;
        }
    }
    for (const std::size_t function : order) {
        const FunctionGuesses& known = guesses.functions[function];
        const Object& object = guesses.world.at(known.object);
        Heat& own = heat[function];
        if (object.is_lost) own.calls += calls_from_anywhere;
        own.calls = std::min(std::max(own.calls, 1.0) * (is_recursive[function] ? calls_by_recursion : 1),
                             most_calls);
        own.is_called_from_anywhere |= object.is_lost || is_recursive[function];
        // However often it is required, a module runs once.
        if (object.function->function == ir::main_function &&
            guesses.program.at(object.function->module).role != ir::Module::Role::literal)
            own = {1, false};
        for (const CallEdge& edge : known.calls) {
            if (rank[index_of(edge.callee)] <= rank[function]) continue;
            Heat& callee = heat[index_of(edge.callee)];
            callee.calls += own.calls * rounds_at(known.flow.depth(edge.pc) + (edge.is_repeated ? 2 : 0));
            callee.is_called_from_anywhere |= edge.is_repeated;
        }
    }
    return heat;
}

}  // namespace luapp::opt
