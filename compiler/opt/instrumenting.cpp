#include "opt/instrumenting.hpp"

#include "profile/points.hpp"

#include <algorithm>

namespace luapp::opt {

namespace {

using profile::Point;

/// Any type, where no guard depends on it.
TypeSet expected_at(const Subject& subject, const FunctionPlan& plan, ssa::FunctionRef function,
                    Point point) {
    const ir::Pc pc{point.pc};
    if (point.kind == Point::Kind::parameter)
        return plan.whole ? plan.whole->parameter_types[point.index] : types::any;
    const auto is_within = [&](const auto& loop) {
        return subject.flows.of(function).loop_at(loop.first)->contains(pc);
    };
    if (point.kind != Point::Kind::result || (!plan.whole && std::ranges::none_of(plan.loops, is_within)))
        return types::any;
    const std::optional<Guess> guess = subject.guesses.at({function, pc}).result(point.index);
    if (!guess) return {};
    return guess->is_unknown() || guess->empty() ? types::any : guess->types() | types::falsy;
}

}  // namespace

Plan instrumented_plan(const Subject& subject, const Plan& optimised) {
    Plan plan = plain_plan(subject.program);
    std::vector<profile::FunctionKey> keys;
    for (const ssa::FunctionRef function : subject.flows.functions()) {
        if (function.function == ir::main_function)
            keys = profile::keys_of(subject.program.at(function.module));
        const ir::Function& code = function_at(subject.program, function);
        Probes probes{keys[ir::index_of(function.function)], {}};
        for (const Point point : profile::points_of(code)) {
            const bool is_at_head = point.kind == Point::Kind::entry || point.kind == Point::Kind::parameter;
            const std::uint32_t line =
                is_at_head ? code.first_line : std::max(code.at(ir::Pc{point.pc}).line, code.first_line);
            probes.places.push_back(
                {point, line - code.first_line,
                 static_cast<std::uint16_t>(
                     expected_at(subject, optimised.at(function), function, point).bits())});
        }
        plan.at(function).probes = std::move(probes);
        plan.at(function).verdict = optimised.at(function).verdict;
    }
    return plan;
}

}  // namespace luapp::opt
