#include "driver/commands.hpp"

#include "driver/build.hpp"
#include "driver/outputs.hpp"
#include "driver/toolchain.hpp"
#include "driver/units.hpp"
#include "ir/printer.hpp"
#include "modules/module_graph.hpp"
#include "support/failure.hpp"
#include "syntax/parser.hpp"
#include "syntax/printer.hpp"

namespace luapp::driver {
namespace {

modules::Application gather(const Options& options) {
    Diagnostics diagnostics(options.is_quiet());
    return modules::gather_application(options, find_open_functions(options), diagnostics);
}

void print(std::string_view text) { write_standard_output(text); }

void build(const Options& options) {
    const modules::Application application = gather(options);
    check_product_outputs(application, options);
    write_product(build_product(application, options), application, options);
}

[[noreturn]] void run(const Options& options) {
    Words arguments = options.script_arguments;
    arguments.insert(arguments.begin(), options.inputs.front());
    replace_process(build_product(gather(options), options), arguments);
}

void dump(Stage stage, const modules::Application& application, const Options& options) {
    const ir::Program& program = application.program;
    if (stage == Stage::ssa) return print(opt::print(program, plan_for(program, options)));
    for (std::size_t i = 0; i < program.modules.size(); ++i) {
        const ir::Module& module = program.modules[i];
        if (program.modules.size() > 1)
            print("-- " + (module.path.empty() ? "a literal given to load" : module.path) + '\n');
        print(stage == Stage::ir ? ir::print(module.chunk)
                                 : syntax::print(syntax::parse(application.sources[i], program.dialect)));
    }
}

void emit_sources(const Options& options) {
    const modules::Application application = gather(options);
    if (options.dump) return dump(*options.dump, application, options);
    const opt::Plan plan = plan_for(application.program, options);
    if (options.explain) print(plan.explanation);
    if (options.output.empty()) return;
    const emit::Output output = generate(application, plan, options);
    write_sources(
        options.unit_count ? deal_into_units(output.fragments, *options.unit_count) : output.fragments,
        application, options);
}

ExitStatus check(const Options& options) {
    Diagnostics diagnostics(false);
    const std::set<std::string> open_functions = find_open_functions(options);
    std::set<std::string> errors;
    for (const Path& file : options.inputs) {
        Options of_one_file = options;
        of_one_file.inputs = {file};
        try {
            modules::gather_application(of_one_file, open_functions, diagnostics);
        } catch (const Failure& failure) {
            if (errors.insert(failure.what()).second) report(std::string(failure.what()) + '\n');
        }
    }
    return errors.empty() ? ExitStatus::success : ExitStatus::failure;
}

}  // namespace

ExitStatus execute(const Options& options) {
    switch (options.command) {
        case Command::build: build(options); break;
        case Command::run: run(options);
        case Command::emit: emit_sources(options); break;
        case Command::check: return check(options);
    }
    return ExitStatus::success;
}

}  // namespace luapp::driver
