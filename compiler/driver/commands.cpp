#include "driver/commands.hpp"

#include "driver/build.hpp"
#include "driver/gathering.hpp"
#include "driver/listing.hpp"
#include "driver/outputs.hpp"
#include "driver/profiles.hpp"
#include "driver/units.hpp"
#include "ir/printer.hpp"
#include "platform/process.hpp"
#include "profile/report.hpp"
#include "support/failure.hpp"
#include "syntax/parser.hpp"
#include "syntax/printer.hpp"

namespace luapp::driver {
namespace {

Diagnostics::Level level_of(const Options& options) {
    if (options.verbose) return Diagnostics::Level::verbose;
    const bool has_own_output = options.command == Command::run || options.command == Command::list ||
                                options.command == Command::profile;
    return has_own_output ? Diagnostics::Level::quiet : Diagnostics::Level::usual;
}

void print(std::string_view text) { write_standard_output(text); }

void build(const modules::Application& application, const Options& options) {
    check_product_outputs(application, options);
    write_product(build_product(application, options), application, options);
}

Words runner_for(const Target& target) {
    if (target.runs_here()) return {};
    Words runner = split_words(target.runner);
    if (runner.empty()) fail("a program for {} cannot be run on this system", target.name);
    if (!find_program(runner.front()))
        fail("running a program for {} needs {}; install it", target.name, runner.front());
    return runner;
}

int run_from_file(Words command, const Built& product, const modules::Application& application,
                  Options options) {
    const TemporaryFolder scratch;
    options.output = scratch.path() / options.inputs.front().stem() += options.target->executable_extension();
    write_product(product, application, options);
    command.push_back(options.output);
    command.insert(command.end(), options.script_arguments.begin(), options.script_arguments.end());
    return run_in_foreground(command);
}

[[noreturn]] void run(const modules::Application& application, const Options& options) {
    const Words runner = runner_for(*options.target);
    const Built product = build_product(application, options);
    Words arguments = options.script_arguments;
    arguments.insert(arguments.begin(), options.inputs.front());
    if (runner.empty()) replace_process(product.contents, arguments);
    std::exit(run_from_file(runner, product, application, options));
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

void emit_sources(const modules::Application& application, const Options& options) {
    if (options.dump) return dump(*options.dump, application, options);
    const opt::Plan plan = plan_for(application.program, options);
    if (options.explain) print(plan.explanation);
    if (options.output.empty()) return;
    const emit::Output output = generate(application, plan, options);
    write_sources(
        options.unit_count ? deal_into_units(output.fragments, *options.unit_count) : output.fragments,
        application, options);
}

void make(const Options& options, Diagnostics& diagnostics) {
    const std::vector<Options> products = options_for_each_product(options);
    if (products.size() > 1 && !options.output.empty()) make_folder(options.output);
    for (const Options& product : products) {
        modules::Application application = gather(product, diagnostics);
        check_profile(application.program, product, diagnostics);
        if (!product.profile.empty()) application.input_files.insert(product.profile);
        switch (options.command) {
            case Command::build: build(application, product); break;
            case Command::profile: direct_recording_to(product.output); [[fallthrough]];
            case Command::run: run(application, product);
            case Command::emit: emit_sources(application, product); break;
            case Command::list:
                print(options.as_json ? list_as_json(application) : list_as_text(application));
                break;
            case Command::check: break;
        }
    }
}

ExitStatus check(const Options& options, Diagnostics& diagnostics) {
    std::set<std::string> errors;
    for (const Path& file : options.inputs) {
        Options of_one_file = options;
        of_one_file.inputs = {file};
        try {
            make(of_one_file, diagnostics);
        } catch (const Failure& failure) {
            if (errors.insert(failure.what()).second) report(std::string(failure.what()) + '\n');
        }
    }
    return errors.empty() ? ExitStatus::success : ExitStatus::failure;
}

}  // namespace

ExitStatus execute(const Options& options) {
    Diagnostics diagnostics(level_of(options));
    if (options.command == Command::check) return check(options, diagnostics);
    options.reports ? print(profile::report(read_profile(options.inputs.front())))
                    : make(options, diagnostics);
    return ExitStatus::success;
}

}  // namespace luapp::driver
