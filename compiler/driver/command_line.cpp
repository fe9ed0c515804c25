#include "driver/command_line.hpp"

#include <algorithm>

#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>

#include "driver/runtime_tree.hpp"
#include "modules/rockspec.hpp"
#include "platform/machine.hpp"
#include "platform/report.hpp"
#include "support/text.hpp"

namespace luapp::driver {
namespace {

using Take = std::function<void(const std::string&)>;

constexpr unsigned largest_count = 1024;

/// CLI11 reads "[a,b]" as a list and "++" as the end of a command, but both can name a file. No real word
/// holds a NUL, so one at the end can hide them.
std::string shielded(const std::string& word) {
    return word == "++" || (word.starts_with('[') && word.ends_with(']')) ? word + '\0' : word;
}

std::string unshielded(const std::string& word) { return word.substr(0, word.find('\0')); }

CLI::Option* add_value(CLI::App& command, const std::string& name, const std::string& type,
                       const std::string& help, const Take& take) {
    const auto take_all = [take](const CLI::results_t& values) {
        std::ranges::for_each(values, take, unshielded);
        return true;
    };
    return command.add_option(name, take_all, help)->type_name(type)->take_all();
}

CLI::Option* add_switch(CLI::App& command, const std::string& name, const std::string& help, bool& target) {
    return command.add_flag_callback(
        name, [&target] { target = true; }, help);
}

/// The words that an option takes, each with its effect.
using Choices = std::vector<std::pair<std::string, std::function<void()>>>;

template <typename Value>
std::function<void()> assigning(Value& target, std::type_identity_t<Value> value) {
    return [&target, value] { target = value; };
}

CLI::Option* add_choice(CLI::App& command, const std::string& name, const std::string& help,
                        const Choices& choices) {
    std::string names;
    for (const auto& choice : choices) names += (names.empty() ? "" : "|") + choice.first;
    return add_value(command, name, names, help, [=](const std::string& word) {
        const auto chosen = std::ranges::find(choices, word, &Choices::value_type::first);
        if (chosen == choices.end())
            throw CLI::ValidationError(name, "'" + word + "' is not one of " + names);
        chosen->second();
    });
}

unsigned count_from(const std::string& option, const std::string& word) {
    unsigned count = 0;
    if (!CLI::detail::lexical_cast(word, count) || count < 1 || count > largest_count) {
        throw CLI::ValidationError(
            option, "'" + word + "' is not a number from 1 to " + std::to_string(largest_count));
    }
    return count;
}

Take storing(auto& target) {
    return [&target](const std::string& word) { target = word; };
}

/// An empty name, as from a shell's unset variable, must not select the default.
Take storing_output(Options& options) {
    return [&options](const std::string& word) {
        if (word.empty()) throw CLI::ValidationError("-o", "the name is empty");
        options.output = word;
    };
}

Take appending(auto& list) {
    return [&list](const std::string& word) { list.emplace_back(word); };
}

void add_program_options(CLI::App& command, Options& options) {
    Version& version = options.dialect.version;
    ExtraEvents& events = options.dialect.enabled;
    add_value(command, "-I", "DIR", "Look for modules here, after the script's folder",
              appending(options.include_folders));
    add_value(command, "--module", "NAME",
              "Bundle a module that only a computed require names; * matches anything",
              appending(options.module_patterns));
    add_value(command, "--exclude", "NAME", "Leave a module out on purpose; * matches anything",
              appending(options.excluded_patterns));
    add_switch(command, "--strict", "Fail unless every require but a probe is accounted for",
               options.is_strict);
    add_value(command, "--link", "FILE", "Link a C module's archive, object file or .c source",
              [&options](const std::string& word) {
                  word.ends_with(".c") ? options.c_sources.push_back({word})
                                       : options.linked_files.push_back(word);
              });
    add_value(command, "--embed", "PATH", "Put a data file, or a folder of them, in the program",
              appending(options.embedded_paths));
    add_value(command, "--beside", "PATH",
              "Copy a file or folder beside the executable, for C code that needs real files",
              appending(options.paths_beside));
    add_choice(command, "--arg0", "What arg[0] names (executable)",
               {{"executable", assigning(options.names_script, false)},
                {"script", assigning(options.names_script, true)}});
    add_choice(command, "--load", "Whether the evaluator for run-time load is linked (auto)",
               {{"auto", assigning(options.load, LoadMode::automatic)},
                {"never", assigning(options.load, LoadMode::never)},
                {"always", assigning(options.load, LoadMode::always)}});
    add_choice(command, "--std", "The version of Lua (5.4)",
               {{"5.1", assigning(version, Version::lua51)},
                {"luajit", assigning(version, Version::luajit)},
                {"5.2", assigning(version, Version::lua52)},
                {"5.3", assigning(version, Version::lua53)},
                {"5.4", assigning(version, Version::lua54)},
                {"5.5", assigning(version, Version::lua55)}});
    add_choice(command, "--enable", "Metatable events of other Luas, separated by commas",
               {{"ipairs", assigning(events.ipairs, true)},
                {"same-eq", assigning(events.same_eq, true)},
                {"iterator", assigning(events.iterator, true)},
                {"usedindex", assigning(events.usedindex, true)}})
        ->delimiter(',');
}

void add_toolchain_options(CLI::App& command, Options& options) {
    const auto optimise = assigning(options.unoptimised, false);
    add_choice(
        command, "-O", "0 builds quickly; the others all optimise fully",
        {{"0", assigning(options.unoptimised, true)}, {"1", optimise}, {"2", optimise}, {"3", optimise}});
    add_switch(command, "-g,--debug", "Support gdb, hooks and debug.getlocal; implies -O0", options.debug);
    add_switch(command, "--reload",
               "For development: a source that has changed on disk is loaded in place of its compiled code",
               options.reloads);
    add_switch(command, "--static", "Depend on no shared library", options.link_statically);
    add_switch(command, "--keep-symbols", "Keep the names of functions, for profilers such as perf",
               options.keep_symbols);
    add_switch(command, "--instrument", "Record a profile, in the file that LUAPP_PROFILE names",
               options.instruments);
    add_value(command, "--profile", "FILE", "Optimise from this profile",
              [&options](const std::string& word) {
                  if (word.empty()) throw CLI::ValidationError("--profile", "the name is empty");
                  options.profile = word;
              });
    add_value(command, "-j", "N", "Run this many compilers at once (one for each processor)",
              [&options](const std::string& word) { options.jobs = count_from("-j", word); });
    add_value(command, "--cxx", "PATH", "The C++ compiler ($CXX, or c++)", storing(options.cxx));
    Choices targets;
    for (const Target& target : all_targets()) {
        targets.emplace_back(target.name, [&options, &target] {
            options.target = &target;
            options.names_target = true;
        });
    }
    add_choice(command, "--target", "The system to build for (this one)", targets);
    add_value(command, "--runtime", "DIR", "Use the runtime installed here, such as one for another machine",
              storing(options.runtime_prefix));
    add_switch(command, "-v,--verbose", "Show the toolchain's commands, and notes that ask for no action",
               options.verbose);
}

void add_product_options(CLI::App& command, Options& options) {
    CLI::Option* object =
        command.add_flag_callback("--object", assigning(options.product, Product::object),
                                  "Make an object file of modules, and a header, for a host program");
    command
        .add_flag_callback("--library", assigning(options.product, Product::library),
                           "The same as an archive")
        ->excludes(object);
    add_value(command, "--name", "NAME", "Call their bundle NAME_bundle (after the output)",
              storing(options.bundle_name));
    add_value(command, "--depfile", "FILE", "List what was read, for Make or Ninja",
              storing(options.depfile));
}

void add_emit_options(CLI::App& command, Options& options) {
    add_value(command, "-o,--output", "DIR", "The folder for the C++", storing_output(options));
    add_choice(command, "--dump", "Print a stage instead",
               {{"ast", assigning(options.dump, Stage::ast)},
                {"ir", assigning(options.dump, Stage::ir)},
                {"ssa", assigning(options.dump, Stage::ssa)}});
    add_switch(command, "--explain", "List by line what was specialised or inlined, and what was not",
               options.explain);
    add_value(command, "--beside-folder", "DIR", "Where the executable will stand, for --beside",
              storing(options.beside_folder));
    add_value(command, "--units", "N", "Write exactly N files for each tier, for a build system",
              [&options](const std::string& word) { options.unit_count = count_from("--units", word); });
}

const char* help_for_files(Command kind) {
    if (kind == Command::run || kind == Command::profile) return "The script, and then its arguments";
    if (kind == Command::check) return "Scripts, each checked with its modules";
    return "The script, and any modules that require would not find";
}

CLI::App& add_command(CLI::App& app, Command kind, const std::string& name, const std::string& help,
                      Options& options) {
    CLI::App& command = *app.add_subcommand(name, help);
    command.callback(assigning(options.command, kind));
    add_value(command, "file", "", help_for_files(kind), appending(options.inputs))
        ->expected(1, -1)
        ->allow_extra_args()
        ->required();
    add_program_options(command, options);
    add_toolchain_options(command, options);
    return command;
}

void add_commands(CLI::App& app, Options& options) {
    CLI::App& build = add_command(app, Command::build, "build",
                                  "Compile a script and its modules to a native executable", options);
    add_value(build, "-o,--output", "FILE", "The output (the script's name without .lua)",
              storing_output(options));
    add_product_options(build, options);

    add_command(app, Command::run, "run",
                "Build into the cache, then run with the arguments that follow the script", options);

    CLI::App& emit = add_command(app, Command::emit, "emit", "Write the C++ only", options);
    add_emit_options(emit, options);
    add_product_options(emit, options);

    add_command(app, Command::check, "check", "Report errors and warnings only", options);

    CLI::App& list = add_command(app, Command::list, "list",
                                 "Print what goes into the program, and what it needs outside", options);
    add_switch(list, "--json", "As JSON", options.as_json);
    add_product_options(list, options);

    CLI::App& profile = add_command(
        app, Command::profile, "profile",
        "Run with the arguments that follow the script, and add what is seen to a profile", options);
    add_value(profile, "-o,--output", "FILE", "The profile (the script's name with .profile)",
              storing_output(options));
    add_switch(profile, "--report", "Print what the profile shows; the file is then the profile",
               options.reports);
}

/// Removes and returns what follows the script of `run`, which is the script's even if it looks like ours.
Words take_script_arguments(const CLI::App& run, Words& words) {
    std::size_t script = 1;
    while (script < words.size() && words[script].starts_with('-')) {
        const std::string& word = words[script++];
        if (word == "--") break;
        const CLI::Option* option = run.get_option_no_throw(word);
        if (option != nullptr && option->get_items_expected_max() > 0) ++script;
    }
    if (script + 1 >= words.size()) return {};
    Words arguments(words.begin() + static_cast<std::ptrdiff_t>(script) + 1, words.end());
    words.resize(script + 1);
    return arguments;
}

/// CLI11 would only call it an unexpected argument.
void check_command(const CLI::App& app, const std::string& word) {
    const auto is_named = [&word](const CLI::App* command) { return command->check_name(word); };
    if (word.starts_with('-') || !app.get_subcommands(is_named).empty()) return;
    const std::string advice = word.ends_with(".lua") ? "to run it, say 'luapp run " + word + "'"
                                                      : "they are build, run, profile, emit, check and list";
    throw CLI::ValidationError("'" + word + "' is not a command; " + advice);
}

/// A runtime that `--runtime` names decides the target.
void choose_target(Options& options) {
    const Target* of_runtime =
        options.runtime_prefix.empty() ? nullptr : target_of_runtime(options.runtime_prefix);
    if (of_runtime == nullptr) return;
    if (options.names_target && of_runtime != options.target)
        throw CLI::ValidationError("--runtime", "that is one for " + std::string(of_runtime->name));
    options.target = of_runtime;
}

void validate_for_target(const Options& options) {
    const System system = options.target->system;
    if (system == System::macos && options.link_statically)
        throw CLI::ValidationError("--static", "macOS has no static executables");
    if (system != System::web) return;
    if (options.instruments || (options.command == Command::profile && !options.reports))
        throw CLI::ValidationError(
            "a profile cannot be recorded in wasm32; one from this machine serves every target");
    if (options.command == Command::build && options.product == Product::executable &&
        !options.output.empty() && !modules::is_rockspec(options.inputs.front()) &&
        options.output.extension() != ".mjs" && options.output.extension() != ".js")
        throw CLI::ValidationError("-o", "for wasm32 it names the ES module, and so ends in .mjs");
}

void validate(const Options& options) {
    validate_for_target(options);
    if (options.reports && !options.script_arguments.empty())
        throw CLI::ValidationError("--report takes one profile");
    if (options.command == Command::emit && options.output.empty() && !options.dump && !options.explain) {
        throw CLI::ValidationError("emit needs -o DIR, --dump or --explain");
    }
}

void choose_names(Options& options) {
    const std::string stem = options.inputs.front().stem();
    if (options.command == Command::profile) {
        options.instruments = true;
        if (options.output.empty()) options.output = stem + ".profile";
    }
    if (options.command == Command::build && options.output.empty() &&
        !modules::is_rockspec(options.inputs.front())) {
        options.output = options.product == Product::executable
                             ? stem + std::string(options.target->executable_extension())
                         : options.product == Product::object ? stem + ".o"
                                                              : "lib" + stem + ".a";
    }
    if (options.bundle_name.empty()) {
        options.bundle_name = options.product == Product::executable ? "program"
                              : options.command == Command::build    ? options.output.stem().string()
                                                                     : stem;
        if (options.product == Product::library && options.command == Command::build &&
            options.bundle_name.starts_with("lib"))
            options.bundle_name.erase(0, 3);
    }
    options.bundle_name = cpp_identifier(options.bundle_name);
}

}  // namespace

std::variant<Options, ExitStatus> parse_command_line(Words words) {
    Options options;
    options.jobs = processor_count();
    CLI::App app("Compiles Lua to native code, by way of C++.", "luapp");
    app.set_version_flag("--version", "luapp " LUAPP_VERSION);
    app.require_subcommand(0, 1);
    add_commands(app, options);
    try {
        if (!words.empty() && (words.front() == "run" || words.front() == "profile"))
            options.script_arguments = take_script_arguments(*app.get_subcommand(words.front()), words);
        if (!words.empty()) check_command(app, words.front());
        std::ranges::transform(words, words.begin(), shielded);
        std::ranges::reverse(words);
        app.parse(words);
        if (app.get_subcommands().empty())
            throw CLI::RequiredError("A command (build, run, profile, emit, check or list)");
        choose_target(options);
        validate(options);
    } catch (const CLI::Success& request) {
        app.exit(request);
        return ExitStatus::success;
    } catch (const CLI::ParseError& error) {
        report(std::string("luapp: error: ") + error.what() +
               "\nTry 'luapp --help' or 'luapp build --help'.\n");
        return ExitStatus::wrong_usage;
    }
    choose_names(options);
    return options;
}

}  // namespace luapp::driver
