#include "driver/toolchain.hpp"

#include <algorithm>
#include <charconv>

#include "driver/tool_inputs.hpp"
#include "platform/linking.hpp"
#include "platform/machine.hpp"
#include "support/failure.hpp"
#include "support/text.hpp"

namespace luapp::driver {
namespace {

constexpr std::string_view the_compiler = "the C++ compiler";

/// Those of the environment that change what it makes.
constexpr std::array compiler_variables{"CPATH",           "CPLUS_INCLUDE_PATH",   "COMPILER_PATH",
                                        "GCC_EXEC_PREFIX", "CCC_OVERRIDE_OPTIONS", "NIX_CFLAGS_COMPILE"};

void append(Words& words, const Words& more) { words.insert(words.end(), more.begin(), more.end()); }

void append_paths(Words& words, const std::vector<Path>& paths) {
    // A relative path might start like an option or a response file.
    for (const Path& path : paths) words.push_back(absolute_path(path));
}

std::string output_of(ProcessPool& pool, std::string_view tool, Words command, const Words& arguments) {
    append(command, arguments);
    std::string output;
    pool.run({tool, std::move(command), [&output](const std::string& text) { output = text; }});
    return output;
}

std::string description_of(const Compiler& compiler, ProcessPool& pool) {
    if (compiler.kind == Compiler::Kind::emscripten) linking::prepare_environment_for_emscripten();
    return output_of(pool, the_compiler, compiler.command,
                     {compiler.kind == Compiler::Kind::gcc_or_clang ? "-v" : "--version"});
}

/// Asks for a tool or a library that belongs to the compiler, which may be for another machine.
std::string locate(ProcessPool& pool, const Words& compiler, const std::string& question) {
    return split(output_of(pool, the_compiler, compiler, {question}), '\n').front();
}

Words optimisation_for(emit::Tier tier) {
    switch (tier) {
        case emit::Tier::specialised: return {"-O2"};
        case emit::Tier::generic: return {"-O1"};
        case emit::Tier::bulk: return {"-Og"};  // As quick to compile as -O0, and a third of its size.
    }
    return {};
}

/// Passes that take a fifth of GCC's time and find little in code that luapp has already optimised.
constexpr std::string_view without_idle_gcc_passes =
    "-fno-schedule-insns2 -fno-gcse -fno-tree-pta -fno-tree-vrp -fno-ipa-icf -fno-partial-inlining "
    "-fno-tree-tail-merge -fno-rerun-cse-after-loop -fno-ipa-modref -fno-store-merging "
    "-fno-crossjumping -fno-dse -fno-ipa-sra -fno-ipa-cp";

/// These versions were tried. In another, one of the passes may matter, or have gone.
bool has_idle_passes(int gcc_version) { return gcc_version >= 12 && gcc_version <= 16; }

int gcc_version_in(std::string_view description) {
    constexpr std::string_view lead = "\ngcc version ";
    int version = 0;
    if (const std::size_t at = description.find(lead); at != std::string_view::npos)
        std::from_chars(description.data() + at + lead.size(), description.data() + description.size(),
                        version);
    return version;
}

/// LuaJIT also takes modules that were compiled for Lua 5.1.
std::vector<Path> folders_of_lua_headers(const Dialect& dialect) {
    std::vector<Path> folders =
        dialect.has_luajit_libraries() ? system_folders_of_luajit_headers() : std::vector<Path>{};
    std::ranges::copy(system_folders_of_lua_headers(dialect.release()), std::back_inserter(folders));
    return folders;
}

}  // namespace

Toolchain::Toolchain(const Options& options, ProcessPool& pool)
    : options_(options),
      pool_(pool),
      compiler_(find_compiler(options)),
      version_(description_of(compiler_, pool)),
      built_runtime_(options.runtime_prefix.empty() && !options.target->is_own()
                         ? std::optional(TargetRuntime(options, compiler_, version_, pool))
                         : std::nullopt),
      runtime_(built_runtime_ ? built_runtime_->prefix() : options.runtime_prefix),
      compiler_flags_(runtime_.required_flags()),
      linker_flags_(split_words(environment_variable("LDFLAGS"))),
      digest_(runtime_.digest_of_headers()) {
    append(compiler_flags_, split_words(environment_variable("CXXFLAGS")));
    gcc_version_ = gcc_version_in(version_);

    digest_.add(version_);
    // It names the files of specs or of configuration that the compiler reads at every start.
    for (const std::string& word : split(replace_all(version_, "\n", " "), ' ')) {
        if (is_file(word)) digest_.add(identity_of(word));
    }
    add_arguments(digest_, compiler_.command);
    add_arguments(digest_, compiler_flags_);
    add_variables(digest_, compiler_variables);
    Words on_path = compiler_.command;
    on_path.insert(on_path.end(), linking::tools.begin(), linking::tools.end());
    for (const std::string& name : on_path) digest_.add(identity_of(find_program(name).value_or("")));
    add_processor_to_digest();
}

/// Machines that share a cache may differ in what -march=native means.
void Toolchain::add_processor_to_digest() {
    const auto is_for_this_processor = [](const std::string& flag) { return flag.ends_with("=native"); };
    const Words command = compiler_for_target();
    if (std::ranges::any_of(with_response_files(command), is_for_this_processor))
        digest_.add(output_of(pool_, the_compiler, command, {"-dM", "-E", "-x", "c++", "-"}));
}

std::vector<Path> Toolchain::programs() const {
    std::vector<Path> programs;
    if (compiler_.kind != Compiler::Kind::gcc_or_clang) return programs;
    for (const char* name : {"cc1plus", "as", "ld", "ar"}) {
        const std::string answer =
            locate(pool_, compiler_for_target(), fmt::format("-print-prog-name={}", name));
        if (const std::optional<Path> program = find_program(answer)) programs.push_back(*program);
    }
    return programs;
}

Words Toolchain::compiler_for_target() const {
    Words command = compiler_.command;
    std::ranges::remove_copy_if(compiler_flags_, std::back_inserter(command), linking::is_for_a_final_link);
    return command;
}

std::vector<Path> Toolchain::runtime_archives(const modules::Application& application) const {
    if (built_runtime_ && options_.product != Product::executable) return {};
    if (built_runtime_) built_runtime_->provide(archive_names_for(application, options_.instruments));
    return runtime_.archives_for(application, options_.instruments);
}

Words Toolchain::runtime_link_options(const modules::Application& application) const {
    return runtime_.link_options(application, system(), has_gnu_linker());
}

bool Toolchain::has_gnu_linker() const {
    return linking::has_gnu_linker(system(), compiler_.kind == Compiler::Kind::zig);
}

Words Toolchain::depfile_options(const Path& output) const {
    return has_gnu_linker() ? linking::depfile_options(depfile_of(output)) : Words{};
}

Words Toolchain::archiver() const {
    switch (compiler_.kind) {
        case Compiler::Kind::zig: return {compiler_.command.front(), "ar"};
        case Compiler::Kind::emscripten:
            return {find_program(compiler_.command.front())->parent_path() / "emar"};
        case Compiler::Kind::gcc_or_clang: break;
    }
    return {locate(pool_, compiler_for_target(), "-print-prog-name=ar")};
}

/// GNU's reads neither Mach-O nor WebAssembly.
std::string Toolchain::symbol_lister() const {
    if (compiler_.kind == Compiler::Kind::gcc_or_clang)
        return locate(pool_, compiler_.command, "-print-prog-name=nm");
    Words names{"llvm-nm", "emnm"};
    constexpr int oldest = 14;
    constexpr int newest = 30;
    for (int version = newest; version >= oldest; --version)
        names.push_back(fmt::format("llvm-nm-{}", version));
    const auto found =
        std::ranges::find_if(names, [](const std::string& name) { return find_program(name).has_value(); });
    if (found != names.end()) return *found;
    if (!options_.target->is_own() && (system() == System::macos || system() == System::web))
        fail("linking C modules for {} needs llvm-nm; install LLVM", options_.target->name);
    return "nm";
}

bool Toolchain::sanitizes() const {
    return std::ranges::any_of(compiler_flags_,
                               [](const std::string& flag) { return flag.starts_with("-fsanitize="); });
}

bool Toolchain::is_for_debugging() const {
    const auto asks_for_them = [](const std::string& flag) {
        return flag.starts_with("-g") && flag != "-g0";
    };
    return options_.debug || sanitizes() || std::ranges::any_of(compiler_flags_, asks_for_them);
}

/// Flags of the user's may choose another linker, or ask for a tool that walks stacks.
bool Toolchain::can_drop_unwinding(const modules::Application& application) const {
    const bool has_foreign_code =
        application.has_evaluator || application.has_c_api() || options_.instruments;
    return system() == System::linux_glibc && has_gnu_linker() && !has_foreign_code && !is_for_debugging() &&
           !options_.keep_symbols && compiler_.command.size() == 1 && compiler_flags_.empty() &&
           linker_flags_.empty();
}

/// Some systems package its archive apart, and the sanitizers must intercept the shared one.
bool Toolchain::can_include_standard_library() const {
    const std::string question = fmt::format("-print-file-name={}", linking::cpp_library_archive);
    return has_gnu_linker() && !sanitizes() && is_file(locate(pool_, compiler_for_target(), question));
}

Words Toolchain::compile_flags(emit::Tier tier) const {
    Words flags = options_.specialises() ? optimisation_for(tier) : Words{"-O0"};
    if (has_idle_passes(gcc_version_) && options_.specialises())
        append(flags, split_words(without_idle_gcc_passes));
    if (gcc_version_ != 0 && options_.specialises() && tier == emit::Tier::specialised)
        append(flags, split_words(LUAPP_GCC_LOOP_FLAGS));
    append(flags, {"-std=c++20", "-fvisibility=hidden", "-pipe"});
    if (options_.debug) flags.emplace_back("-g");
    if (options_.product != Product::executable) {
        if (system() != System::web) flags.emplace_back("-fPIC");
    } else if (!is_for_debugging()) {
        append(flags, {"-fno-asynchronous-unwind-tables", "-fno-unwind-tables"});
    }
    append(flags, compiler_flags_);
    // Unoptimised, a specialised function's frame can be larger than the stack's reserve.
    if (tier == emit::Tier::specialised && std::ranges::count(compiler_flags_, "-O0") != 0)
        flags.emplace_back("-Og");
    // Emscripten does not know the name, which to Clang means the same.
    if (system() == System::web) std::ranges::replace(flags, std::string("-Og"), "-O1");
    // Last, as the meaning of the code depends on them.
    const bool refuses_preprocessor_prefix = compiler_.kind == Compiler::Kind::zig;
    append(flags,
           split_words(refuses_preprocessor_prefix ? replace_all(LUAPP_GENERATED_CODE_FLAGS, "-Wp,", "")
                                                   : LUAPP_GENERATED_CODE_FLAGS));
    return flags;
}

Job Toolchain::compile(emit::Tier tier, const Path& source, const Path& object) const {
    Words command = compiler_.command;
    append(command, compile_flags(tier));
    append(command,
           {"-ffile-prefix-map=" + source.parent_path().string() + "=.", "-I", runtime_.include_folder()});
    append(command, {"-MD", "-MF", depfile_of(object), "-c", source, "-o", object});
    return {the_compiler, command};
}

Job Toolchain::link(const modules::Application& application, const std::vector<Path>& objects,
                    const Path& output) const {
    Words command = compiler_.command;
    // That spares zig minutes of building its C++ library.
    const bool needs_only_c = !application.has_evaluator && !options_.instruments &&
                              application.linked.files.empty() && options_.linker_flags.empty() &&
                              linker_flags_.empty();
    if (compiler_.kind == Compiler::Kind::zig && needs_only_c)
        std::ranges::replace(command, std::string("c++"), "cc");
    append(command, compiler_flags_);
    append(command, {"-o", output});
    append(command, depfile_options(output));
    append(command, linking::for_an_executable(system()));
    const bool keeps_symbols = is_for_debugging() || options_.keep_symbols;
    append(command, keeps_symbols ? linking::keep_symbols(system()) : linking::strip_symbols(system()));
    if (!options_.can_load_shared_objects()) append(command, linking::link_statically(system()));
    if (can_drop_unwinding(application))
        append(command, linking::drop_unwinding(runtime_.script_without_unwinding()));
    if ((application.has_evaluator || options_.instruments) && can_include_standard_library())
        append(command, linking::include_cpp_library());
    append_paths(command, objects);
    append(command, runtime_link_options(application));
    Words libraries;
    append_paths(libraries, application.linked.files);
    append_paths(libraries, runtime_archives(application));
    append(command, linking::as_group(system(), libraries));
    append(command, options_.linker_flags);
    append(command, linker_flags_);
    if (application.has_c_api()) append(command, linking::dynamic_linker_library(system()));
    return {"the linker", command};
}

Job Toolchain::merge(const modules::Application& application, const std::vector<Path>& objects,
                     const Path& output) const {
    Words command = compiler_for_target();
    append(command, linking::link_partially());
    append(command, depfile_options(output));
    append(command, {"-o", output});
    append_paths(command, objects);
    append_paths(command, application.linked.files);
    return {"the linker", command};
}

Job Toolchain::archive(const Path& object, const Path& output) const {
    Words command = archiver();
    append(command, {"rcsD", output, object});
    return {"the archiver", command};
}

Job Toolchain::compile_c(const modules::CSource& source, const Path& object) const {
    Words command = compiler_for_target();
    append(command, {"-x", "c", "-O2", "-ffunction-sections", "-fdata-sections"});
    if (system() != System::web) command.emplace_back("-fPIC");
    append(command, split_words(environment_variable("CFLAGS")));
    append(command, source.flags);
    for (const Path& folder : folders_of_lua_headers(options_.dialect)) {
        if (is_file(folder / "lua.h")) append(command, {"-I", folder});
    }
    if (!options_.target->is_own()) append(command, {"-idirafter", runtime_.shim_folder()});
    append(command, {"-MD", "-MF", depfile_of(object), "-c", absolute_path(source.file), "-o", object});
    return {"the C compiler", command};
}

std::set<std::string> Toolchain::open_functions_in(const Path& file) const {
    const std::string_view prefix = linking::symbol_prefix(system());
    std::set<std::string> names;
    for (const std::string& line :
         split(output_of(pool_, "the symbol lister", {symbol_lister()}, linking::list_symbols(file)), '\n')) {
        const Words fields = split(line.substr(line.starts_with(prefix) ? prefix.size() : 0), ' ');
        const bool is_function =
            fields.size() > 1 && fields[1] == "T" && fields[0] == cpp_identifier(fields[0]);
        if (is_function && fields[0].starts_with("luaopen_")) names.insert(fields[0]);
    }
    return names;
}

}  // namespace luapp::driver
