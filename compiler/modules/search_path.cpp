#include "modules/search_path.hpp"

#include <algorithm>
#include <cstdlib>

#include "platform/linking.hpp"
#include "platform/machine.hpp"
#include "support/text.hpp"
#include "survey/findings.hpp"

namespace luapp::modules {
namespace {

/// Stand in a template for what cannot be in a path.
const std::string unknown_part(1, '\0');
const std::string inherited_entries(2, '\0');

/// The entries of a path, with `inherited_entries` for `;;`.
std::vector<std::string> entries_of(const std::string& path) {
    std::vector<std::string> entries =
        split(replace_all(path, survey::inherited_path, ';' + inherited_entries + ';'), ';');
    std::erase(entries, "");
    return entries;
}

std::string user_path(const std::string& variable, const Dialect& dialect) {
    const std::string suffix =
        dialect.path_variables_have_releases() ? '_' + replace_all(dialect.release(), ".", "_") : "";
    for (const std::string& name : {variable + suffix, variable}) {
        if (const char* value = std::getenv(name.c_str())) return value;
    }
    return std::string(survey::inherited_path);
}

Path nearest_existing_folder(const Path& file) {
    Path folder = folder_of(file);
    while (!is_folder(folder) && folder != folder_of(folder)) folder = folder_of(folder);
    return folder;
}

}  // namespace

SearchPath::SearchPath(Language language, const Path& project, const Request& request)
    : language_(language), project_(project) {
    const std::string version = request.dialect.release();
    add_folder(project, Source::script_folder);
    for (const Path& folder : request.include_folders) add_folder(folder, Source::include_folder);
    const Path in_tree = Path(language == Language::lua ? "share" : "lib") / "lua" / version;
    add_folder(project / "lua_modules" / in_tree, Source::installed);
    if (request.is_rock) {
        add_folder("lua_modules" / in_tree, Source::installed);
        if (const Path home = environment_variable("HOME"); !home.empty())
            add_folder(home / ".luarocks" / in_tree, Source::installed);
    }

    for (const std::string& entry :
         entries_of(user_path(language == Language::lua ? "LUA_PATH" : "LUA_CPATH", request.dialect))) {
        if (entry == inherited_entries) {
            add_defaults(request);
        } else {
            templates_.push_back({entry, Source::installed});
        }
    }
}

std::string_view SearchPath::extension() const {
    return language_ == Language::lua ? ".lua" : linking::shared_object_extension;
}

void SearchPath::add_folder(const Path& folder, Source source) {
    templates_.push_back({folder / "?" += extension(), source});
    if (language_ == Language::lua) templates_.push_back({folder / "?/init.lua", source});
}

void SearchPath::add_defaults(const Request& request) {
    const Dialect& dialect = request.dialect;
    // Where none can be loaded, this machine's own still show which names are C modules.
    const Target& target = request.target->is_always_static() ? own_target() : *request.target;
    const bool starts_here = dialect.require_uses_loaders();
    if (starts_here) add_folder(".", Source::installed);
    const auto folders =
        language_ == Language::lua ? system_folders_of_lua_modules() : target.folders_of_c_modules();
    for (const Path& folder : folders) add_folder(folder / "lua" / dialect.release(), Source::installed);
    if (!starts_here) add_folder(".", Source::installed);
}

void SearchPath::assign(const NamePattern& value, const Path& folder) {
    // The old entries stay even if the program drops them: they may be in force when it requires something.
    std::size_t position = 0;
    for (const std::string& entry : entries_of(value.joined(unknown_part))) {
        if (entry == inherited_entries) position = templates_.size();
        if (entry.find('?') == std::string::npos) continue;
        for (const Template& reading : readings_of(entry, folder)) {
            if (std::ranges::count(templates_, reading) != 0) continue;
            templates_.insert(templates_.begin() + static_cast<std::ptrdiff_t>(position++), reading);
        }
    }
}

std::vector<SearchPath::Template> SearchPath::readings_of(const std::string& text, const Path& folder) const {
    // Right after the name, what is unknown is most likely the system's separator or extension.
    std::string likely = replace_all(text, '?' + unknown_part + "init.", "?/init.");
    likely = replace_all(likely, "?." + unknown_part, '?' + std::string(extension()) + unknown_part);
    std::vector<Template> readings;
    const Words pieces = split(likely, unknown_part.front());
    for (const std::string& piece : pieces) {
        if (piece.find('?') == std::string::npos) continue;
        if (&piece != &pieces.front()) {
            const Path rest = Path(piece).relative_path();
            readings.insert(readings.end(),
                            {{folder / rest, Source::guessed}, {project_ / rest, Source::guessed}});
            continue;
        }
        readings.push_back({piece, Source::assigned});
        if (!piece.starts_with('/') && project_ != ".")
            readings.push_back({(project_ / piece).lexically_normal(), Source::assigned});
    }
    return readings;
}

std::vector<SearchPath::Found> SearchPath::find(const std::string& name) {
    if (name.find('\0') != std::string::npos) return {};
    const std::string relative = replace_all(name, ".", "/");
    std::vector<Found> found;
    bool has_default = false;
    for (const Template& entry : templates_) {
        const bool is_default = entry.source < Source::assigned;
        if (is_default && has_default) continue;
        const Path file = replace_all(entry.text, "?", relative);
        if (is_file(file)) {
            found.push_back({file, entry.source});
            has_default |= is_default;
        } else if (entry.is_of_project() && language_ == Language::lua) {
            watched_.insert(nearest_existing_folder(file));
        }
    }
    return found;
}

std::set<std::string> SearchPath::find_all(const NamePattern& pattern) {
    const bool names_a_folder = pattern.prefix().find_first_of("./") != std::string::npos;
    std::set<std::string> names;
    for (const Template& entry : templates_) {
        if (entry.is_of_project() || names_a_folder) add_matches(entry, pattern, names);
    }
    return names;
}

void SearchPath::add_matches(const Template& entry, const NamePattern& pattern,
                             std::set<std::string>& names) {
    const std::size_t mark = entry.text.find('?');
    if (mark == std::string::npos) return;
    const std::string before = (entry.text.find('/') < mark ? "" : "./") + entry.text.substr(0, mark);
    const std::string after = entry.text.substr(mark + 1);
    const std::string start = before + replace_all(pattern.prefix(), ".", "/");
    const FolderTree tree = list_tree(start.substr(0, start.rfind('/') + 1));
    watched_.insert(tree.folders.begin(), tree.folders.end());

    for (const std::string file : tree.files) {
        if (!file.starts_with(start) || !file.ends_with(after) || file.size() < start.size() + after.size())
            continue;
        const std::string rest = file.substr(start.size(), file.size() - start.size() - after.size());
        const std::string name = pattern.prefix() + replace_all(rest, "/", ".");
        if (rest.find('.') == std::string::npos && pattern.matches(name)) names.insert(name);
    }
}

std::string module_name_of(const Path& file, const std::vector<Path>& roots) {
    const Path whole = absolute_path(file).lexically_normal();
    const Path module =
        whole.filename() == "init.lua" ? whole.parent_path() : Path(whole).replace_extension();
    for (const Path& root : roots) {
        const Path relative = module.lexically_relative(absolute_path(root).lexically_normal());
        if (relative != "." && *relative.begin() != "..") return replace_all(relative.string(), "/", ".");
    }
    return module.filename();
}

}  // namespace luapp::modules
