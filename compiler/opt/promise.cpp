#include "opt/promise.hpp"

#include <algorithm>
#include <cmath>

#include "ssa/shapes.hpp"
#include "tuning.hpp"

namespace luapp::opt {
namespace {

using ir::Opcode;

/// Averages over the instructions of a function.
struct Makeup {
    double rounds = 0;
    double tests = 0;
    /// Comparisons with a constant string, as of a tag.
    double dispatch = 0;
    double arithmetic = 0;
    /// Making text, as for a message or a report.
    double text = 0;
};

bool makes_text(const ir::Instruction& instruction) {
    constexpr std::string_view writers[] = {"concat", "format", "gmatch", "gsub",
                                            "open",   "print",  "rep",    "write"};
    return instruction.op == Opcode::concat ||
           (has_effect(instruction.op, ir::effect::invokes) && !instruction.names.empty() &&
            std::ranges::count(writers, instruction.names.front().text) != 0);
}

Makeup makeup_of(const infer::Flow& flow) {
    const ir::Function& function = flow.function();
    const double part = 1 / static_cast<double>(function.code.size());
    Makeup makeup;
    for (ir::Pc pc{0}; ir::index_of(pc) < function.code.size(); pc = pc + 1) {
        const ir::Instruction& instruction = function.at(pc);
        makeup.rounds += part * infer::rounds_at(flow.depth(pc));
        if (flow.is_doomed(pc)) continue;
        if (is_test(instruction.op)) makeup.tests += part;
        if (instruction.op == Opcode::jump_if_equal && ssa::field_name(function, instruction.b) != nullptr)
            makeup.dispatch += part;
        if (is_binary_arithmetic(instruction.op)) makeup.arithmetic += part;
        if (makes_text(instruction)) makeup.text += part;
    }
    return makeup;
}

}  // namespace

/// Deep nests of calls overstate the heat, hence the root.
double promise_by_calls(const infer::Flow& flow, const infer::Heat& heat) {
    return std::cbrt(heat.calls) * makeup_of(flow).rounds / static_cast<double>(flow.function().code.size());
}

double promise_by_looks(const infer::Flow& flow, const infer::Heat& heat) {
    constexpr tuning::Looks weight = tuning::looks;
    const Makeup makeup = makeup_of(flow);
    return weight.size * std::log(static_cast<double>(flow.function().code.size())) +
           weight.rounds * std::log(makeup.rounds) + weight.calls * std::log(std::max(heat.calls, 1.0)) +
           weight.call_sites * std::log(heat.call_sites + tuning::least_call_sites) +
           (heat.calls_itself ? weight.recursion : 0) + weight.tests * makeup.tests +
           weight.arithmetic * makeup.arithmetic +
           weight.dispatch * std::min(makeup.dispatch, tuning::telling_part) +
           weight.text * std::min(makeup.text, tuning::telling_part);
}

}  // namespace luapp::opt
