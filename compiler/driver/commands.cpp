#include "driver/commands.hpp"

#include <unistd.h>

#include <map>

#include "driver/build.hpp"
#include "driver/bundle.hpp"
#include "driver/depfile.hpp"
#include "driver/failure.hpp"
#include "driver/module_graph.hpp"
#include "driver/text.hpp"
#include "driver/toolchain.hpp"
#include "driver/units.hpp"
#include "ir/printer.hpp"
#include "syntax/parser.hpp"
#include "syntax/printer.hpp"

namespace luapp::driver {
namespace {

namespace fs = std::filesystem;

Application gather(const Options& options) {
    Diagnostics diagnostics(options.is_quiet());
    return gather_application(options, find_open_functions(options), diagnostics);
}

void print(std::string_view text) { write_all(STDOUT_FILENO, text, "standard output"); }

void check_output(const Path& output, const Application& application) {
    bool is_source = output.extension() == ".lua" && is_file(output);
    for (const Path& input : application.input_files) is_source |= is_same_file(input, output);
    if (is_source)
        fail("writing '{}' would overwrite a source; name another output with -o", output.string());
    check_writable(output);
}

bool is_generated(const Path& file, const Options& options) {
    return try_read_file(file).value_or("").starts_with(generated_file_mark(options));
}

void check_is_ours(const Path& file, const Options& options) {
    if (is_file(file) && !is_generated(file, options)) {
        fail("'{}' is in the way, and luapp did not write it; move it, or choose another --name",
             file.string());
    }
}

void write_depfile(const Path& target, const Application& application, const Options& options) {
    if (!options.depfile.empty()) write_file(options.depfile, depfile_for(target, application));
}

void build(const Options& options) {
    const Application application = gather(options);
    const bool is_executable = options.product == Product::executable;
    const Path header = folder_of(options.output) / (bundle_symbol(options) + ".hpp");
    check_output(options.output, application);
    if (!options.depfile.empty()) check_output(options.depfile, application);
    if (!is_executable) check_is_ours(header, options);

    const std::string product = build_product(application, options);
    if (!is_executable) update_file(header, bundle_header(application, options));
    write_depfile(options.output, application, options);
    write_file(options.output, product, is_executable ? FileMode::executable : FileMode::data);
}

[[noreturn]] void run(const Options& options) {
    Words arguments = options.script_arguments;
    arguments.insert(arguments.begin(), options.inputs.front());
    replace_process(build_product(gather(options), options), arguments);
}

void dump(Stage stage, const Application& application) {
    const ir::Program& program = application.program;
    if (stage == Stage::ssa) return print(emit::dump_specialised(program));
    for (std::size_t i = 0; i < program.modules.size(); ++i) {
        const ir::Module& module = program.modules[i];
        if (program.modules.size() > 1)
            print("-- " + (module.path.empty() ? "a literal given to load" : module.path) + '\n');
        print(stage == Stage::ir ? ir::print(module.chunk)
                                 : syntax::print(syntax::parse(application.sources[i], program.dialect)));
    }
}

void make_folder(const Path& folder) {
    std::error_code error;
    fs::create_directories(folder, error);
    if (error) fail("cannot make the folder '{}': {}", folder.string(), error.message());
}

/// Afterwards the folder holds no other C++ of this bundle, so that all of it can be compiled together.
void write_sources(const std::vector<Unit>& units, const Application& application, const Options& options) {
    std::map<Path, std::string> files;
    for (const Unit& unit : units)
        files[options.output / (unit.name + ".cpp")] = generated_file_mark(options) + unit.text;
    if (!application.script)
        files[options.output / (bundle_symbol(options) + ".hpp")] = bundle_header(application, options);

    for (const auto& entry : files) check_is_ours(entry.first, options);
    for (const auto& [file, text] : files) update_file(file, text);
    for (const Path& file : fs::directory_iterator(options.output)) {
        if (file.extension() == ".cpp" && !files.contains(file) && is_generated(file, options))
            fs::remove(file);
    }
}

/// For a build system: the options that depend on what the program turned out to need. It is written last and
/// always, so it also stands for the whole folder in the depfile.
void write_link_options(const Application& application, const Options& options) {
    const Path file = options.output / "link.rsp";
    const Words words = application.loads_shared_objects
                            ? RuntimeTree(options.runtime_prefix).export_options(application)
                            : Words();
    write_depfile(file, application, options);
    write_file(file, join_words(words) + '\n');
}

void emit_sources(const Options& options) {
    const Application application = gather(options);
    if (options.dump) return dump(*options.dump, application);
    if (!options.output.empty()) make_folder(options.output);
    if (!options.depfile.empty()) check_output(options.depfile, application);
    const emit::Output output = generate(application, options);
    if (options.explain) print(output.explanation);
    if (options.output.empty()) return;
    write_sources(
        options.unit_count ? deal_into_units(output.fragments, *options.unit_count) : output.fragments,
        application, options);
    if (options.unit_count || !options.depfile.empty()) write_link_options(application, options);
}

ExitStatus check(const Options& options) {
    Diagnostics diagnostics(false);
    const std::set<std::string> open_functions = find_open_functions(options);
    std::set<std::string> errors;
    for (const Path& file : options.inputs) {
        Options of_one_file = options;
        of_one_file.inputs = {file};
        try {
            gather_application(of_one_file, open_functions, diagnostics);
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
