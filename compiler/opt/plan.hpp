// What the optimiser decides about a program.
#pragma once

#include <map>
#include <set>

#include "ssa/references.hpp"

namespace luapp::opt {

struct FunctionPlan {
    /// For each constructor.
    std::vector<ssa::Shape> shapes;
    bool seems_to_run_once = false;
    /// Where specialised code, of this function or of one that inlines it, leaves for its generic code.
    std::set<ssa::ResumePoint> resume_points;
    std::optional<int> whole;
    std::map<ir::Pc, int> loops;
};

struct Plan {
    std::vector<std::vector<FunctionPlan>> modules;
    /// The text of `--explain`.
    std::string explanation;

    const FunctionPlan& at(ssa::FunctionRef ref) const {
        return modules[ir::index_of(ref.module)][ir::index_of(ref.function)];
    }
    FunctionPlan& at(ssa::FunctionRef ref) {
        return modules[ir::index_of(ref.module)][ir::index_of(ref.function)];
    }
};

/// Only generic code.
Plan plain_plan(const ir::Program& program);

}  // namespace luapp::opt
