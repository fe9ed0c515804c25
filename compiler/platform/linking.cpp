#include "platform/linking.hpp"

#include <algorithm>
#include <fstream>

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

Words drop_unused() { return {"-Wl,--gc-sections", "-Wl,--as-needed"}; }

Words strip_symbols() { return {"-s"}; }
Words drop_unwinding(const Path& script) { return {"-T", script}; }

Words link_statically() { return {"-static"}; }

std::string require_symbol(const std::string& name) { return "-Wl,--undefined=" + name; }

Words include_cpp_library() { return {"-static-libstdc++", "-static-libgcc"}; }

Words as_group(const Words& files) {
    Words group{"-Wl,--start-group"};
    group.insert(group.end(), files.begin(), files.end());
    group.emplace_back("-Wl,--end-group");
    return group;
}

// Unlike -Wl, -Xlinker does not split a path at its commas.
Words export_symbols(const Path& list) { return {"-Xlinker", "--dynamic-list=" + list.string()}; }

std::string keep_symbol(std::string_view name) { return "-Wl,--undefined=" + std::string(name); }

Words dynamic_linker_library() { return {"-ldl"}; }

Words write_depfile(const Path& depfile) { return {"-Xlinker", "--dependency-file=" + depfile.string()}; }

Words link_partially() { return {"-r", "-nostdlib"}; }

Words list_symbols(const Path& file) {
    return {"-P", is_shared_object(file) ? "-D" : "-g", std::filesystem::absolute(file)};
}

}  // namespace luapp::linking
