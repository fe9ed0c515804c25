#include "modules/unit_reader.hpp"

#include <algorithm>
#include <utility>

#include "ir/lower.hpp"
#include "syntax/error.hpp"

namespace luapp::modules {

std::size_t UnitReader::add_unit(Role role, survey::Surroundings surroundings, const std::string& source) {
    if (application_.has_script) surroundings.script_path = request_.inputs.front();
    surroundings.program = program_ ? &*program_ : nullptr;
    SourceUnit& unit = units_.emplace_back(SourceUnit{std::move(surroundings)});
    const std::string& path = unit.surroundings.path;
    const bool needs_whole_path = request_.debug && !path.empty();
    ir::Module module{role,
                      role == Role::literal ? source
                      : role == Role::file  ? Path(path).stem().string()
                                            : unit.surroundings.module_name,
                      path,
                      needs_whole_path ? absolute_path(path).lexically_normal().string() : path,
                      {}};
    try {
        module.chunk = ir::compile_chunk(source, {.dialect = request_.dialect});
        unit.findings = survey_chunk(module.chunk, unit.surroundings, lua_);
        unit.chunk.module = static_cast<ir::ModuleId>(application_.sources.size());
        application_.program.modules.push_back(std::move(module));
        application_.sources.push_back(source);
    } catch (const syntax::Error& error) {
        unit.chunk.syntax_error = fmt::format(":{}: {}", error.line, error.message);
        if (role != Role::literal) unit.syntax_error = syntax::render(error, path, source);
    }
    return units_.size() - 1;
}

std::size_t UnitReader::add_file(const Path& path, Role role, const std::string& name,
                                 const std::string& reason, bool is_of_project) {
    const auto [file, is_new_path] = by_path_.try_emplace(path.lexically_normal(), application_.files.size());
    if (is_new_path) {
        const auto [unit, is_new] = by_identity_.try_emplace(std::filesystem::weakly_canonical(path));
        if (is_new) unit->second = add_unit(role, {name, path, "", role == Role::file}, read_source(path));
        units_[unit->second].is_of_project = is_of_project;
        application_.files.push_back(
            {TreeFile::Kind::module, path, is_of_project, reason, {}, units_[unit->second].chunk});
        if (request_.reloads) {
            application_.files.back().contents = read_file(path);
            application_.files.back().is_reloaded = true;
        }
        application_.input_files.insert(path);
        unit_of_file_.push_back(unit->second);
    }
    TreeFile& entry = application_.files[file->second];
    if (role == Role::file) entry.kind = TreeFile::Kind::script;
    if (role == Role::required) entry.module_names.insert(name);
    return file->second;
}

void UnitReader::add_name(const std::string& name, std::size_t file, SearchPath::Source source) {
    using Source = SearchPath::Source;
    const bool is_always_found = source == Source::include_folder || !application_.has_script;
    const ModuleName entry{name, file, source < Source::assigned,
                           source == Source::guessed || is_always_found};
    const auto is_same = [&](const ModuleName& other) { return other.name == name && other.file == file; };
    if (!entry.is_on_first_path && !entry.is_last_resort) return;
    const auto same = std::ranges::find_if(application_.names, is_same);
    if (same == application_.names.end()) return application_.names.push_back(entry);
    same->is_on_first_path |= entry.is_on_first_path;
    same->is_last_resort |= entry.is_last_resort;
}

std::string read_source(const Path& file) { return std::string(syntax::strip_file_prefix(read_file(file))); }

}  // namespace luapp::modules
