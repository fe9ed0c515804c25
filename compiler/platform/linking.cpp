#include "platform/linking.hpp"

#include <algorithm>
#include <fstream>

#include "platform/process.hpp"

namespace luapp::linking {

bool is_for_a_final_link(std::string_view flag) {
    constexpr std::string_view prefixes[] = {"-fsanitize", "-fprofile", "--coverage",
                                             "-Wl,",       "-pie",      "-static"};
    return std::ranges::any_of(prefixes,
                               [flag](std::string_view prefix) { return flag.starts_with(prefix); });
}

bool is_shared_object(const Path& file) {
    return file.extension() == ".so" || file.filename().native().find(".so.") != std::string::npos;
}

bool is_thin_archive(const Path& file) {
    constexpr std::string_view mark = "!<thin>\n";
    std::string start(mark.size(), '\0');
    return std::ifstream(file, std::ios::binary).read(start.data(), mark.size()) && start == mark;
}

bool has_gnu_linker(System system, bool is_zig) {
    return !is_zig && system != System::macos && system != System::web;
}

Words for_an_executable(System system) {
    switch (system) {
        case System::linux_glibc: return {"-Wl,--gc-sections", "-Wl,--as-needed"};
        // A dump is checked against the build ID, which these leave out unless they are asked.
        case System::linux_musl:
        case System::windows: return {"-Wl,--gc-sections", "-Wl,--build-id"};
        case System::macos: return {"-Wl,-dead_strip"};
        case System::web: break;
    }
    return {};
}

Words strip_symbols(System system) { return {system == System::web ? "-g0" : "-s"}; }
Words keep_symbols(System system) { return system == System::web ? Words{"--profiling-funcs"} : Words{}; }
Words drop_unwinding(const Path& script) { return {"-T", script}; }

Words link_statically(System system) { return system == System::web ? Words{} : Words{"-static"}; }

std::string keep_symbol(System system, std::string_view name) {
    return "-Wl,-u," + std::string(symbol_prefix(system)) + std::string(name);
}

Words include_cpp_library() { return {"-static-libstdc++", "-static-libgcc"}; }

Words as_group(System system, const Words& files) {
    // These linkers go back to earlier archives unasked.
    if (system == System::macos || system == System::web) return files;
    Words group{"-Wl,--start-group"};
    group.insert(group.end(), files.begin(), files.end());
    group.emplace_back("-Wl,--end-group");
    return group;
}

// Unlike -Wl, -Xlinker does not split a path at its commas.
Words export_symbols(const Path& list) { return {"-Xlinker", "--dynamic-list=" + list.string()}; }

Words export_visible_symbols() { return {"-rdynamic"}; }

Words dynamic_linker_library(System system) {
    return system == System::linux_glibc ? Words{"-ldl"} : Words{};
}

Words for_the_web(const Path& folder, bool has_coroutines, bool has_exceptions) {
    Words options = split_words(
        "-O2 --oformat=js -sMODULARIZE -sEXPORT_NAME=instantiate -sENVIRONMENT=web -sFILESYSTEM=0 "
        "-sEXIT_RUNTIME "
        "-sINVOKE_RUN=0 -sWASM_BIGINT -sALLOW_MEMORY_GROWTH -sINITIAL_MEMORY=32MB -sTOTAL_STACK=256KB "
        "-sEXPORTED_FUNCTIONS=_main,_malloc,_fflush");
    options.insert(options.end(), {"--js-library", folder / "library.js", "--post-js", folder / "entry.js",
                                   "--extern-post-js", folder / "loader.js"});
    if (has_exceptions) options.emplace_back("-fexceptions");
    // A yield may cross the imports that call back, and no others.
    if (has_coroutines)
        options.emplace_back("-sBINARYEN_EXTRA_PASSES=--asyncify,--pass-arg=asyncify-imports@env.*invoke_*");
    return options;
}

void prepare_environment_for_emscripten() {
    const std::string debians = "/usr/share/nodejs";
    const std::string given = environment_variable("NODE_PATH");
    if (is_folder(debians) && given.find(debians) == std::string::npos)
        set_environment_variable("NODE_PATH", given.empty() ? debians : given + ':' + debians);
}

Words depfile_options(const Path& depfile) { return {"-Xlinker", "--dependency-file=" + depfile.string()}; }

Words link_partially() { return {"-r", "-nostdlib"}; }

Words list_symbols(const Path& file) {
    return {"-P", is_shared_object(file) ? "-D" : "-g", absolute_path(file)};
}

std::string_view symbol_prefix(System system) { return system == System::macos ? "_" : ""; }

}  // namespace luapp::linking
