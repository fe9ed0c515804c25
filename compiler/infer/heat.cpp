#include "infer/heat.hpp"

#include <algorithm>
#include <cmath>
#include "tuning.hpp"

namespace luapp::infer {
namespace {

using ir::index_of;

/// Callers before their callees, as far as recursion allows.
std::vector<std::size_t> call_order(const Solution& solution) {
    const std::size_t count = solution.functions.size();
    std::vector<bool> is_seen(count);
    std::vector<std::size_t> order;
    std::vector<std::pair<std::size_t, std::set<CallEdge>::const_iterator>> open;
    const auto visit = [&](std::size_t function) {
        if (!is_seen[function]) open.emplace_back(function, solution.functions[function].calls.begin());
        is_seen[function] = true;
    };
    for (std::size_t root = 0; root < count; ++root) {
        for (visit(root); !open.empty();) {
            auto& [function, edge] = open.back();
            if (edge != solution.functions[function].calls.end()) {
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

void count_call_sites(const FunctionState& caller, std::size_t number, std::vector<Heat>& heat) {
    std::map<ir::Pc, double> callee_counts;
    for (const CallEdge& edge : caller.calls) ++callee_counts[edge.pc];
    for (const CallEdge& edge : caller.calls) {
        Heat& callee = heat[index_of(edge.callee)];
        if (!caller.flow.is_doomed(edge.pc))
            callee.call_sites += rounds_at(caller.flow.depth(edge.pc)) / callee_counts[edge.pc];
        callee.calls_itself |= index_of(edge.callee) == number;
    }
}

}  // namespace

double rounds_at(unsigned depth) {
    return std::pow(tuning::rounds_per_loop, std::min(depth, tuning::deepest_counted_loop));
}

std::vector<Heat> estimate_heat(Solution& solution) {
    const std::vector<std::size_t> order = call_order(solution);
    std::vector<std::size_t> rank(order.size());
    for (std::size_t i = 0; i < order.size(); ++i) rank[order[i]] = i;
    std::vector<Heat> heat(order.size());
    std::vector<bool> is_recursive(order.size());
    for (const std::size_t caller : order) {
        for (const CallEdge& edge : solution.functions[caller].calls) {
            if (rank[index_of(edge.callee)] <= rank[caller]) is_recursive[index_of(edge.callee)] = true;
        }
    }
    for (const std::size_t function : order) {
        const FunctionState& known = solution.functions[function];
        const Object& object = solution.world.at(known.object);
        Heat& own = heat[function];
        if (object.is_lost) own.calls += tuning::calls_from_anywhere;
        own.calls =
            std::min(std::max(own.calls, 1.0) * (is_recursive[function] ? tuning::calls_by_recursion : 1),
                     tuning::most_calls);
        own.is_called_from_anywhere |= object.is_lost || is_recursive[function];
        if (const profile::ObservedFunction* observed = solution.flows.observations().of(*object.function))
            own.calls = observed->calls();
        // However often it is required, a module runs once.
        if (known.loads_module ||
            (object.function->function == ir::main_function &&
             solution.program.at(object.function->module).role != ir::Module::Role::literal))
            own = {1, false};
        for (const CallEdge& edge : known.calls) {
            if (rank[index_of(edge.callee)] <= rank[function]) continue;
            Heat& callee = heat[index_of(edge.callee)];
            callee.calls += own.calls * rounds_at(known.flow.depth(edge.pc) +
                                                  (edge.is_repeated ? tuning::loops_per_repeated_call : 0));
            callee.is_called_from_anywhere |= edge.is_repeated;
        }
    }
    for (std::size_t caller = 0; caller < heat.size(); ++caller)
        count_call_sites(solution.functions[caller], caller, heat);
    return heat;
}

}  // namespace luapp::infer
