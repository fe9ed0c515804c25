#include "emit/emit.hpp"

#include "emit/fragments.hpp"
#include "emit/generic.hpp"
#include "emit/graph_writer.hpp"
#include "emit/image.hpp"
#include "emit/specialised.hpp"

#include "emit/probes.hpp"
#include "tuning.hpp"

namespace luapp::emit {
namespace {

Constants declare_constants(const ir::Chunk& chunk, const std::vector<opt::FunctionPlan>& plans) {
    Constants constants;
    for (const ir::Function& function : chunk.functions) {
        for (const ir::Constant& constant : function.constants) {
            if (const auto* string = std::get_if<std::string>(&constant)) constants.declare(*string);
        }
    }
    for (const ir::DataTable& table : chunk.data_tables) constants.declare(table);
    for (const opt::FunctionPlan& plan : plans) {
        for (const ssa::Layout& layout : plan.layouts) constants.declare(layout.keys);
        plan.for_each_graph([&](const ssa::Graph& graph) { emit::declare_constants(graph, constants); });
    }
    return constants;
}

Tier generic_tier(const ir::Function& function, const opt::FunctionPlan& plan) {
    return plan.seems_to_run_once && function.code.size() > tuning::longest_optimised_to_run_once
               ? Tier::bulk
               : Tier::generic;
}

Fragments emit_code(Emission& emission, ir::ModuleId module) {
    Fragments fragments{emission.symbols.stem(module)};
    const ir::Chunk& chunk = emission.program.at(module).chunk;
    for (std::size_t i = 0; i < chunk.functions.size(); ++i) {
        const ssa::FunctionRef ref{module, static_cast<ir::FunctionId>(i)};
        fragments.add(generic_tier(chunk.functions[i], emission.plan.at(ref)), emit_generic(emission, ref));
        if (const Code code = emit_specialised(emission, ref); !code.text.empty())
            fragments.add(Tier::specialised, code);
    }
    return fragments;
}

}  // namespace

Output emit_program(const ir::Program& program, const opt::Plan& plan, const Options& options) {
    Emission emission{program, options, plan, Symbols{program, options.bundle_name}, {}};
    const std::size_t module_count = program.modules.size();
    for (std::size_t i = 0; i < module_count; ++i) {
        emission.constants.push_back(declare_constants(program.modules[i].chunk, plan.modules[i]));
    }
    std::vector<Fragments> modules;
    for (std::size_t i = 0; i < module_count; ++i)
        modules.push_back(emit_code(emission, static_cast<ir::ModuleId>(i)));

    Output output;
    for (std::size_t i = 0; i < module_count; ++i) {
        const auto module = static_cast<ir::ModuleId>(i);
        modules[i].add(Tier::generic, emit_image(emission, module));
        modules[i].finish(output.fragments);
        output.image_symbols.push_back(emission.symbols.image(module));
    }
    if (module_count > 0 && plan.at({}).probes) output.fragments.push_back(emit_probes(emission));
    return output;
}

}  // namespace luapp::emit
