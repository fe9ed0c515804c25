#include "opt/plan.hpp"

#include "ssa/shapes.hpp"

namespace luapp::opt {

Plan plain_plan(const ir::Program& program) {
    Plan plan;
    for (const ir::Module& module : program.modules) {
        std::vector<FunctionPlan>& functions = plan.modules.emplace_back();
        for (const ir::Function& function : module.chunk.functions) {
            FunctionPlan& planned = functions.emplace_back();
            for (const ir::Constructor& constructor : function.constructors)
                planned.shapes.push_back(shape_of(constructor));
        }
        functions.front().seems_to_run_once = true;
    }
    return plan;
}

}  // namespace luapp::opt
