// What the optimiser decides about a program.
#pragma once

#include <map>
#include <set>

#include "profile/profile.hpp"
#include "ssa/graph.hpp"

namespace luapp::opt {

/// What an `--instrument` build notes in a function.
struct Probes {
    profile::FunctionKey key;
    std::vector<rt::ProbePlace> places;
};

struct FunctionPlan {
    /// For each constructor.
    std::vector<ssa::Layout> layouts;
    bool seems_to_run_once = false;
    /// Where specialised code, of this function or of one that inlines it, leaves for its generic code.
    std::set<ssa::ResumePoint> resume_points;
    std::optional<ssa::Graph> whole;
    /// By header. Generic code enters these, and so gets back to specialised code after a guard has failed.
    std::map<ir::Pc, ssa::Graph> loops;
    /// Set if specialised code calls it with C++ parameters.
    std::optional<std::vector<ir::TypeSet>> direct_parameters;

    /// What has become of it, for a profile.
    std::string verdict;
    std::optional<Probes> probes;

    template <typename Visit>
    void for_each_graph(Visit visit) const {
        if (whole) visit(*whole);
        for (const auto& loop : loops) visit(loop.second);
    }
};

struct Plan {
    std::vector<std::vector<FunctionPlan>> modules;
    /// The text of `--explain`.
    std::string explanation;
    /// Those of its lines that tell of faults in the optimiser.
    std::string faults;

    const FunctionPlan& at(ssa::FunctionRef ref) const {
        return modules[ir::index_of(ref.module)][ir::index_of(ref.function)];
    }
    FunctionPlan& at(ssa::FunctionRef ref) {
        return modules[ir::index_of(ref.module)][ir::index_of(ref.function)];
    }
};

/// Only generic code.
Plan plain_plan(const ir::Program& program);

/// Every graph as text, for `--dump ssa`.
std::string print(const ir::Program& program, const Plan& plan);

}  // namespace luapp::opt
