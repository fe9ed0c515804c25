// Where modules are looked for: a list of templates, as in `package.path`.
#pragma once

#include <cstdint>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "modules/request.hpp"
#include "platform/files.hpp"
#include "survey/name_pattern.hpp"

namespace luapp::modules {

using survey::NamePattern;

class SearchPath {
public:
    enum class Language : std::uint8_t { lua, c };
    /// Where a template comes from.
    enum class Source : std::uint8_t { script_folder, include_folder, installed, assigned, guessed };

    struct Found {
        Path file;
        Source source;
    };

    /// The project's folder, the `-I` folders, its LuaRocks tree, and then what Lua would search.
    SearchPath(Language language, const Path& project, const Request& request);

    /// Takes in an assignment to the path by a file in `folder`. An unknown part is taken for that folder, as
    /// programs usually compute it from their own name.
    void assign(const NamePattern& value, const Path& folder);

    /// The first file that the path has without any assignment, and every one that an assignment leads to.
    std::vector<Found> find(const std::string& name);
    /// Grows with each assignment that adds something.
    std::size_t size() const { return templates_.size(); }

    /// The names of the modules that match, sorted.
    std::set<std::string> find_all(const NamePattern& pattern);

    /// The folders in which a new file could change an answer given so far.
    const std::set<Path>& watched_folders() const { return watched_; }

private:
    struct Template {
        std::string text;
        Source source;

        /// Others are too large to take everything from, or to watch.
        bool is_of_project() const { return source != Source::installed; }

        bool operator==(const Template&) const = default;
    };

    std::string_view extension() const;
    void add_folder(const Path& folder, Source source);
    void add_defaults(const Request& request);
    void add_matches(const Template& entry, const NamePattern& pattern, std::set<std::string>& names);
    std::vector<Template> readings_of(const std::string& text, const Path& folder) const;

    Language language_;
    Path project_;
    std::vector<Template> templates_;
    std::set<Path> watched_;
};

/// What `require` calls the file, given the folders that it may be under.
std::string module_name_of(const Path& file, const std::vector<Path>& roots);

}  // namespace luapp::modules
