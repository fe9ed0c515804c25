#include "opt/plan.hpp"

#include "ssa/printer.hpp"
#include "ssa/shapes.hpp"

namespace luapp::opt {

Plan plain_plan(const ir::Program& program) {
    Plan plan;
    for (const ir::Module& module : program.modules) {
        std::vector<FunctionPlan>& functions = plan.modules.emplace_back();
        for (const ir::Function& function : module.chunk.functions) {
            FunctionPlan& planned = functions.emplace_back();
            for (const ir::Constructor& constructor : function.constructors)
                planned.layouts.push_back({ssa::shape_of(constructor)});
        }
        functions.front().seems_to_run_once = true;
    }
    return plan;
}

std::string print(const ir::Program& program, const Plan& plan) {
    std::string text;
    for (const std::vector<FunctionPlan>& functions : plan.modules) {
        for (const FunctionPlan& function : functions)
            function.for_each_graph(
                [&](const ssa::Graph& graph) { text += ssa::print(program, graph) + '\n'; });
    }
    return text;
}

}  // namespace luapp::opt
