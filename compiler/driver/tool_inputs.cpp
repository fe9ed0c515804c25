#include "driver/tool_inputs.hpp"

#include <algorithm>
#include <set>

#include "platform/linking.hpp"
#include "platform/machine.hpp"

namespace luapp::driver {
namespace {

namespace fs = std::filesystem;

void append_with_response_files(Words& all, const Words& arguments, std::set<std::string>& seen) {
    for (const std::string& argument : arguments) {
        all.push_back(argument);
        // The commas are those of options that are passed on, to the linker say.
        for (const std::string& part : argument.starts_with('@') ? Words{argument} : split(argument, ',')) {
            if (!part.starts_with('@') || !seen.insert(part).second) continue;
            append_with_response_files(all, split_words(try_read_file(part.substr(1)).value_or("")), seen);
        }
    }
}

/// Most of these name nothing, and one that does so by chance costs only a build.
Words possible_paths_in(const std::string& argument) {
    constexpr std::string_view joined_options[] = {
        "-I", "-L", "-B", "-T", "-isystem", "-iquote", "-idirafter", "-isysroot", "-include", "-imacros"};
    Words parts = split(argument, ',');
    if (parts.size() > 1) parts.push_back(argument);
    Words paths = parts;
    for (const std::string& part : parts) {
        if (const std::size_t sign = part.find('='); sign != std::string::npos)
            paths.push_back(part.substr(sign + 1));
        for (const std::string_view option : joined_options) {
            if (part.starts_with(option)) paths.push_back(part.substr(option.size()));
        }
    }
    if (argument.starts_with("-fprofile-") || argument == "-fauto-profile")
        paths.insert(paths.end(), {"default.profdata", "fbdata.afdo"});
    return paths;
}

/// A folder's entries count too: a new one may hide a header or a library, and one may be a tool or a
/// profile.
void add_file_or_folder(Digest& digest, const Path& path) {
    digest.add(identity_of(path));
    std::set<Path> entries;
    std::error_code not_a_folder;
    for (const fs::directory_entry& entry : fs::directory_iterator(path, not_a_folder)) entries.insert(entry);
    for (const Path& entry : entries) digest.add(identity_of(entry));
}

/// Undoes the escapes for Make.
Words names_in(std::string_view line) {
    Words names(1);
    for (std::size_t at = 0; at < line.size(); ++at) {
        const std::string_view pair = line.substr(at, 2);
        if (pair == "\\ " || pair == "\\#" || pair == "$$") {
            names.back() += line[++at];
        } else if (line[at] == ' ') {
            names.emplace_back();
        } else {
            names.back() += line[at];
        }
    }
    std::erase(names, "");
    return names;
}

bool is_under_any(const Path& file, const std::vector<Path>& folders) {
    const Path whole = absolute_path(file).lexically_normal();
    return std::ranges::any_of(folders, [&whole](const Path& folder) {
        return whole.native().starts_with((folder / "").lexically_normal().native());
    });
}

}  // namespace

Words with_response_files(const Words& arguments) {
    Words all;
    std::set<std::string> seen;
    append_with_response_files(all, arguments, seen);
    return all;
}

void add_arguments(Digest& digest, const Words& arguments) {
    const Words all = with_response_files(arguments);
    digest.add(all);
    for (const std::string& argument : all) {
        for (const std::string& path : possible_paths_in(argument)) add_file_or_folder(digest, path);
    }
}

void add_variables(Digest& digest, std::span<const char* const> names) {
    for (const char* name : names) {
        const std::string value = environment_variable(name);
        digest.add(value);
        if (value.empty()) continue;
        for (const Path& folder : split_path_list(value))
            add_file_or_folder(digest, folder.empty() ? "." : folder);
    }
}

std::vector<Path> prerequisites_in(std::string_view depfile) {
    const std::size_t colon = depfile.find(": ");
    if (colon == std::string_view::npos) return {};
    std::vector<Path> files;
    for (std::string line : split(depfile.substr(colon + 1), '\n')) {
        const bool goes_on = line.ends_with(" \\");
        if (goes_on) line.resize(line.size() - 2);
        line.erase(0, line.find_first_not_of(' '));
        // GNU ld writes a name on each line, and escapes nothing.
        const Words names = is_file(line) ? Words{line} : names_in(line);
        files.insert(files.end(), names.begin(), names.end());
        if (!goes_on) break;
    }
    return files;
}

void ReadFiles::add(const Path& file) {
    if (!states_ || is_under_any(file, known_)) return;
    states_->emplace(file, identity_of(file));
    if (!is_unchanged_since(file, start_) || linking::is_thin_archive(file)) states_.reset();
}

void ReadFiles::add_prerequisites(const Path& depfile) {
    const std::vector<Path> files = prerequisites_in(try_read_file(depfile).value_or(""));
    if (files.empty()) states_.reset();
    for (const Path& file : files) add(file);
}

void ReadFiles::add(const std::optional<FileStates>& states) {
    if (!states) states_.reset();
    if (states_) states_->insert(states->begin(), states->end());
}

}  // namespace luapp::driver
