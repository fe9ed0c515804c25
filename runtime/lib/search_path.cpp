// Lists of file name templates, such as `package.path`.
#include "lib/search_path.hpp"

#include <algorithm>
#include <cstdlib>
#include <optional>

#include "core/control/error.hpp"
#include "core/tables/table.hpp"
#include "core/text/string.hpp"
#include "lib/buffer.hpp"
#include "lib/library_state.hpp"
#include "lib/stream.hpp"
#include "platform/location.hpp"
#include "platform/module_paths.hpp"

namespace luapp::rt {
namespace {

const char* read_environment(State& state, const char* variable) {
    if (raw_get(state, state.registry, "LUA_NOENV").is_truthy()) return nullptr;
    if (!state.dialect.path_variables_have_releases()) return std::getenv(variable);
    const char* release = state.dialect.release();
    const char* for_release =
        std::getenv(format_string(state, "%s_%c_%c", variable, release[0], release[2])->data());
    return for_release != nullptr ? for_release : std::getenv(variable);
}

/// In a variable, ";;" stands for the default.
String* chosen_path(State& state, const char* variable, std::string_view default_template) {
    String* standard = replace_all(state, default_template, "#", state.dialect.release());
    const char* given = read_environment(state, variable);
    if (given == nullptr) return standard;
    const std::string_view path = given;
    if (state.dialect.default_path_keeps_separators())
        return replace_all(state, path, ";;", view(format_string(state, ";%s;", standard->data())));
    const std::size_t mark = path.find(";;");
    if (mark == std::string_view::npos) return new_string(state, path);
    Buffer joined{state};
    if (mark > 0) joined.append({given, mark + 1});
    joined.append(standard);
    if (mark + 2 < path.size()) joined.append(given + mark + 1);
    return joined.finish();
}

String* initial_path(State& state, const char* variable, std::string_view default_template) {
    String* path = chosen_path(state, variable, default_template);
    if constexpr (paths_name_the_executable)
        path = replace_all(state, view(path), "!", folder_of_executable().text());
    return path;
}

Searched found_compiled(State& state, const TreeFile& found, std::string_view path) {
    return {true, shown_path(state, found, path), found.file};
}

std::optional<Searched> search_by_name(State& state, std::string_view module,
                                       bool BundledName::*is_eligible) {
    const TreeFile found = find_by_name(state, module, is_eligible);
    return found ? std::optional{found_compiled(state, found, view(found.file->path))} : std::nullopt;
}

/// Where `part`, which may be empty, stands in `path` between separators.
std::size_t find_templates(std::string_view path, std::string_view part) {
    std::size_t at = path.find(part);
    for (; at != std::string_view::npos; at = path.find(part, at + 1)) {
        const std::size_t end = at + part.size();
        if ((at == 0 || path[at - 1] == ';') &&
            (end == path.size() || path[end] == ';' || part.ends_with(';')))
            break;
    }
    return at;
}

std::optional<Searched> search_tree(State& state, std::string_view module, std::string_view name,
                                    std::string_view path) {
    const String* first_path = library_state(state).first_lua_path;
    const std::size_t first_start = find_templates(path, view(first_path));
    for (std::size_t start = 0, end = 0; start <= path.size(); start = end + 1) {
        end = std::min(path.find(';', start), path.size());
        if (start == first_start) {
            if (const auto named = search_by_name(state, module, &BundledName::is_on_first_path))
                return named;
        }
        String* candidate = replace_all(state, {path.data() + start, end - start}, "?", name);
        if (const TreeFile found = find_in_tree(state, view(candidate), Contents::compiled))
            return found_compiled(state, found, view(candidate));
        const bool is_added = start < first_start || start >= first_start + first_path->length;
        if (is_added && state.evaluator != nullptr && is_readable(state, candidate->data()))
            return Searched{true, candidate};
    }
    return std::nullopt;
}

}  // namespace

String* initial_lua_path(State& state, std::string_view standard) {
    String* path = initial_path(state, "LUA_PATH", standard);
    pin(state, path);
    return library_state(state).first_lua_path = path;
}

String* initial_c_path(State& state, std::string_view standard) {
    return initial_path(state, "LUA_CPATH", standard);
}

Searched search_path(State& state, std::string_view name, std::string_view path) {
    const bool starts_lines = state.dialect.searchers_start_their_own_lines();
    Buffer tried{state};
    for (std::size_t start = 0, end = 0; start <= path.size(); start = end + 1) {
        end = std::min(path.find(';', start), path.size());
        if (end == start && starts_lines) continue;
        String* candidate = replace_all(state, {path.data() + start, end - start}, "?", name);
        if (is_readable(state, candidate->data())) return {true, candidate};
        if (starts_lines || start > 0) tried.append("\n\t");
        tried.append("no file '");
        tried.append(candidate);
        tried.append('\'');
    }
    return {false, tried.finish()};
}

Searched search_lua_path(State& state, std::string_view module, std::string_view name,
                         std::string_view path) {
    if (const std::optional<Searched> found = search_tree(state, module, name, path)) return *found;
    return search_path(state, name, path);
}

Searched search_for_require(State& state, std::string_view module, std::string_view name,
                            std::string_view path) {
    if (const std::optional<Searched> found = search_tree(state, module, name, path)) return *found;
    if (const auto named = search_by_name(state, module, &BundledName::is_last_resort)) return *named;
    return search_path(state, name, path);
}

String* replace_all(State& state, std::string_view text, std::string_view old, std::string_view replacement) {
    Buffer output{state};
    for (std::size_t found = text.find(old); found != std::string_view::npos; found = text.find(old)) {
        output.append({text.data(), found});
        output.append(replacement);
        text.remove_prefix(found + old.size());
    }
    output.append(text);
    return output.finish();
}

}  // namespace luapp::rt
