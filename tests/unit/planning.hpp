// A script, and the optimiser's plan for it.
#pragma once

#include <string>
#include <string_view>

#include "ir/lower.hpp"
#include "opt/planner.hpp"

namespace luapp {

inline ir::Program script_of(std::string_view source, const std::string& file = "main.lua",
                             const Dialect& dialect = {}) {
    return {dialect,
            {{.name = "main",
              .path = file,
              .source_file = file,
              .chunk = ir::compile_chunk(source, {.dialect = dialect})}}};
}

inline opt::Plan plan_of(const ir::Program& program) {
    const profile::Observations nothing;
    const infer::Flows flows{program, nothing};
    return opt::optimised_plan({program, flows, infer::Guesses{program, flows}});
}

}  // namespace luapp
