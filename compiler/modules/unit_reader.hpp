// Parses and surveys each chunk once, and enters it in the application.
#pragma once

#include <deque>
#include <map>
#include <optional>

#include "modules/request.hpp"
#include "modules/search_path.hpp"
#include "modules/source_unit.hpp"

namespace luapp::modules {

class UnitReader {
public:
    using Role = ir::Module::Role;

    UnitReader(const Request& request, survey::ScratchLua& lua,
               const std::optional<survey::WholeProgram>& program, std::deque<SourceUnit>& units,
               Application& application)
        : request_(request), lua_(lua), program_(program), units_(units), application_(application) {}

    /// Returns its position among the units.
    std::size_t add_unit(Role role, survey::Surroundings surroundings, const std::string& source);
    /// Returns its position among the application's files. Several paths may lead to one unit.
    std::size_t add_file(const Path& path, Role role, const std::string& name, const std::string& reason,
                         bool is_of_project = true);
    void add_name(const std::string& name, std::size_t file, SearchPath::Source source);

    std::size_t unit_of_file(std::size_t file) const { return unit_of_file_[file]; }

private:
    const Request& request_;
    survey::ScratchLua& lua_;
    const std::optional<survey::WholeProgram>& program_;
    std::deque<SourceUnit>& units_;
    Application& application_;

    std::map<Path, std::size_t> by_path_;
    std::map<Path, std::size_t> by_identity_;
    std::vector<std::size_t> unit_of_file_;
};

/// The part of a file that Lua would parse.
std::string read_source(const Path& file);

}  // namespace luapp::modules
