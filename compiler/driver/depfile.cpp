#include "driver/depfile.hpp"

#include <set>
#include <string_view>

namespace luapp::driver {
namespace {

/// Make and Ninja have no common way to write these. The name then matches no file, and so is always out of
/// date.
constexpr std::string_view inexpressible = "\n\r\t\\:;=|*[%";

std::string escaped(const Path& path) {
    std::string text;
    for (const char c : path.string()) {
        if (c == ' ' || c == '#') text += '\\';
        if (c == '$') text += '$';
        text += inexpressible.find(c) == std::string_view::npos ? c : '_';
    }
    return text;
}

}  // namespace

std::string depfile_for(const Path& target, const modules::Application& application) {
    std::set<std::string> inputs;
    for (const Path& file : application.input_files) inputs.insert(escaped(whole_path(file)));
    for (const Path& folder : application.input_folders) {
        // Writing the target changes its own folder, which would then always be newer.
        if (!is_same_file(folder, folder_of(target))) inputs.insert(escaped(whole_path(folder)));
    }

    std::string text = escaped(target) + ':';
    for (const std::string& input : inputs) text += " \\\n  " + input;
    text += '\n';
    // With a rule of its own, an input that has been deleted is no error.
    for (const std::string& input : inputs) text += input + ":\n";
    return text;
}

}  // namespace luapp::driver
