// Every reference of every unit is followed, again and again, until no unit and no template of a path is new.
// Then the units are surveyed once more, with all that the others do, and followed again.
#include "modules/module_graph.hpp"

#include <algorithm>
#include <map>
#include <utility>

#include "ir/lower.hpp"
#include "library/members.hpp"
#include "modules/amalgamations.hpp"
#include "modules/c_modules.hpp"
#include "modules/completeness.hpp"
#include "modules/guessed_names.hpp"
#include "modules/mistakes.hpp"
#include "modules/module_options.hpp"
#include "modules/places.hpp"
#include "modules/search_path.hpp"
#include "modules/unit_reader.hpp"
#include "support/failure.hpp"

namespace luapp::modules {
namespace {

using Kind = Reference::Kind;
using Link = SourceUnit::Link;
using Role = ir::Module::Role;
using Source = SearchPath::Source;

constexpr char binary_chunk_mark = '\033';

template <typename Set>
void add_all(Set& all, const Set& more) {
    all.insert(more.begin(), more.end());
}

class ModuleGraph {
public:
    ModuleGraph(const Request& request, LinkedCode linked, Diagnostics& diagnostics)
        : request_(request),
          diagnostics_(diagnostics),
          home_(folder_of(request.inputs.front())),
          lua_(request.dialect),
          lua_path_(SearchPath::Language::lua, home_, request),
          c_path_(SearchPath::Language::c, home_, request) {
        application_.program.dialect = request.dialect;
        application_.has_script = request.product == Product::executable;
        application_.linked = std::move(linked);
        if (request.load == LoadMode::always) need_evaluator("--load always", "");
        if (request.reloads) need_evaluator("--reload", "");
    }

    Application gather() && {
        add_roots();
        follow_all();
        survey_again();
        follow_all();
        if (!application_.wanted_archives.empty()) return std::move(application_);
        spread_needs();
        place_files(request_, application_);
        report();
        finish_program();
        return std::move(application_);
    }

private:
    void add_roots() {
        if (application_.has_script) {
            reader_.add_file(request_.inputs.front(), Role::script, "", "the script");
            units_.front().need = Need::certain;
        }
        std::vector<Path> roots = request_.include_folders;
        roots.push_back(home_);
        for (const Path& file : std::span(request_.inputs).subspan(application_.has_script ? 1 : 0)) {
            const std::string name = module_name_of(file, roots);
            const auto [entry, is_new] = listed_.emplace(name, file);
            if (!is_new && !is_same_file(entry->second, file)) {
                fail("'{}' and '{}' are both the module '{}'; name the folder above them with -I",
                     entry->second.string(), file.string(), name);
            }
        }
        for (const auto& [name, file] : listed_)
            raise_need(find_module(name, "named on the command line"), Need::certain);
        add_all(listed_, request_.rock_modules);
        for (const auto& [name, file] : request_.rock_modules) find_module(name, "listed in the rockspec");
        for (const Path& file : application_.linked.files)
            note_c_code(try_read_file(file).value_or(""), file);
        for (const CObject& object : application_.linked.objects) note_c_code(object.contents, object.source);
    }

    void raise_need(const Link& link, Need need) {
        for (const std::size_t unit : link.units) units_[unit].need = std::max(units_[unit].need, need);
    }

    // Finding modules.

    bool is_excluded(const std::string& name, const std::string& place = "") const {
        return std::ranges::any_of(request_.excluded_patterns, [&](const std::string& option) {
            const auto [pattern, its_place] = split_option(option);
            return pattern.matches(name) && (its_place.empty() || is_meant_for(its_place, place));
        });
    }

    Link find_module(const std::string& name, const std::string& reason, const std::string& place = "") {
        if (library::is_library(name, request_.dialect) || library::is_preloaded(name, request_.dialect) ||
            (name == "js" && request_.target->system == System::web))
            return {nullptr, {}, true};
        if (is_excluded(name, place)) return {nullptr, {}, false, true};
        Link link{nullptr};
        const auto listed = listed_.find(name);
        for (const auto& [path, source] :
             listed != listed_.end()
                 ? std::vector<SearchPath::Found>{{listed->second, Source::include_folder}}
                 : lua_path_.find(name)) {
            const std::size_t file =
                reader_.add_file(path, Role::required, name, reason, source != Source::installed);
            reader_.add_name(name, file, source);
            link.units.push_back(reader_.unit_of_file(file));
        }
        link.is_answered = !link.units.empty() || find_c_module(name, place);
        return link;
    }

    Link find_modules(const std::set<std::string>& names, const std::string& reason,
                      const std::string& place = "") {
        Link all{nullptr};
        for (const std::string& name : names) {
            const Link one = find_module(name, reason, place);
            all.units.insert(all.units.end(), one.units.begin(), one.units.end());
            all.is_answered |= one.is_answered;
        }
        return all;
    }

    std::set<std::string> names_matching(const NamePattern& pattern) {
        if (pattern.is_exact()) return {pattern.prefix()};
        std::set<std::string> names = lua_path_.find_all(pattern);
        names.merge(c_path_.find_all(pattern));
        for (const auto& [name, file] : listed_) {
            if (pattern.matches(name)) names.insert(name);
        }
        return names;
    }

    Link find_computed(const NamePattern& pattern, const SourceUnit& asker, const std::string& place) {
        const std::string reason = "may be required at " + place;
        Link link{nullptr};
        if (!pattern.prefix().empty()) {
            link = find_modules(names_matching(pattern), reason, place);
        } else if (!pattern.suffix().empty()) {
            for (const std::string& name : relatives_of(asker.surroundings.module_name, pattern.suffix())) {
                if (!link.is_answered) link = find_module(name, reason, place);
            }
        }
        has_unknown_name_ |= !link.is_answered;
        for (const std::string& option : request_.module_patterns) {
            const auto [named, its_place] = split_option(option);
            link.is_answered |= is_meant_for(its_place, place) ||
                                (!pattern.is_anything() && pattern.matches(named.joined("x")));
        }
        link.is_excluded = is_excluded(pattern.joined("*"), place);
        return link;
    }

    /// Any such string may be the name that could not be followed.
    void add_mentioned_modules(std::size_t index) {
        const SourceUnit& unit = units_[index];
        if (!unit.is_of_project || !unit.chunk.module) return;
        for (const std::string& name : dotted_names_in(application_.program.at(*unit.chunk.module).chunk)) {
            const auto is_of_project = [](const SearchPath::Found& found) {
                return found.source != Source::installed;
            };
            if (std::ranges::any_of(lua_path_.find(name), is_of_project))
                mentioned_.emplace(index, find_module(name, "mentioned in " + unit.surroundings.path));
        }
    }

    // C code.

    bool find_c_module(const std::string& name, const std::string& place) {
        if (is_linked(application_.linked, name)) return true;
        const auto is_it = [&](const SharedModule& module) { return module.name == name; };
        if (std::ranges::any_of(application_.shared_modules, is_it)) return true;
        const std::optional<Path> file = find_shared_object(c_path_, name);
        if (!file) return false;
        const std::optional<Path> archive = request_.link_statically && !request_.target->is_always_static()
                                                ? find_archive(*file)
                                                : std::nullopt;
        if (archive && std::ranges::count(application_.linked.files, *archive) +
                               std::ranges::count(application_.wanted_archives, *archive) ==
                           0)
            application_.wanted_archives.push_back(*archive);
        application_.shared_modules.push_back({name, *file, place});
        if (request_.can_load_shared_objects()) note_c_code(try_read_file(*file).value_or(""), *file);
        return true;
    }

    void note_c_code(std::string_view code, const Path& file) {
        const CHabits habits = habits_of(code);
        if (!habits.loader.empty()) need_evaluator(habits.loader, file);
        application_.shares_upvalues |= habits.accesses_upvalues;
        // Where the globals have a pseudo-index, no symbol shows that C code sets one.
        c_sets_globals_ |= habits.sets_globals || request_.dialect.has_function_environments();
        c_lists_folders_ |= habits.lists_folders;
    }

    // Text and files that are loaded.

    void need_evaluator(const std::string& function, const std::string& place) {
        may_load_anything_ = true;
        if (request_.load == LoadMode::never || std::exchange(application_.has_evaluator, true)) return;
        application_.evaluator_reason = place.empty() ? function : fmt::format("'{}' at {}", function, place);
        evaluator_use_ = {function, place};
    }

    Link find_literal(const std::string& text, const std::string& place) {
        if (text.starts_with(binary_chunk_mark)) return {nullptr};
        const auto [entry, is_new] = literals_.try_emplace(text, units_.size());
        if (is_new) {
            SourceUnit& unit = units_[reader_.add_unit(Role::literal, {.has_own_environment = true}, text)];
            unit.literal_place = place;
            application_.literals.push_back({text, unit.chunk});
        }
        return {nullptr, {entry->second}, true};
    }

    /// A file that the program writes, or that lies elsewhere on the machine, is read when the program runs.
    bool is_part_of_program(const Path& file) const {
        const auto writes_it = [&](const Reference& reference) {
            return reference.kind == Kind::written_file && reference.text.is_exact() &&
                   Path(reference.text.prefix()).filename() == file.filename();
        };
        const bool is_elsewhere = file.is_absolute() && !is_within(whole_path(file), whole_path(home_));
        return !is_elsewhere && !is_excluded(file.lexically_normal()) &&
               !read_source(file).starts_with(binary_chunk_mark) &&
               std::ranges::none_of(units_, [&](const SourceUnit& unit) {
                   return std::ranges::any_of(unit.findings.references, writes_it);
               });
    }

    Link find_lua_file(const NamePattern& pattern, const std::string& place) {
        std::vector<Path> files;
        const Path folder = Path(pattern.prefix()).parent_path();
        if (pattern.is_exact()) {
            if (const std::optional<Path> file = locate(pattern.prefix(), home_)) files.push_back(*file);
        } else if (pattern.suffix().ends_with(".lua") && !folder.empty() && !is_same_file(folder, home_) &&
                   !is_same_file(folder, ".")) {
            std::ranges::copy_if(list_tree(folder).files, std::back_inserter(files),
                                 [&](const Path& file) { return pattern.matches(file.native()); });
        }
        Link link{nullptr};
        for (const Path& file : files) {
            if (is_part_of_program(file))
                link.units.push_back(
                    reader_.unit_of_file(reader_.add_file(file, Role::file, "", "loaded at " + place)));
        }
        if (link.units.empty() || !pattern.is_exact()) need_evaluator("dofile or loadfile", place);
        return link;
    }

    // Following.

    Link follow(const Reference& reference, const SourceUnit& unit) {
        const NamePattern& text = reference.text;
        const std::string place = unit.place(reference.line);
        const Path folder = unit.surroundings.path.empty() ? home_ : folder_of(unit.surroundings.path);
        switch (reference.kind) {
            using enum Reference::Kind;
            case module:
                if (!text.is_exact()) return find_computed(text, unit, place);
                // The file of that name is never reached, as when an amalgamation lies beside its sources.
                if (hidden_.contains({&unit, text.prefix()}) ||
                    hidden_.contains({&units_.front(), text.prefix()}))
                    return {nullptr, {}, true};
                return find_module(text.prefix(), "required at " + place, place);
            case provided_module:
                if (text.is_exact()) provided_.insert(text.prefix());
                if (reference.need == Need::certain) hidden_.emplace(&unit, text.prefix());
                break;
            case lua_path: lua_path_.assign(text, folder); break;
            case c_path: c_path_.assign(text, folder); [[fallthrough]];
            case c_api:
                application_.loads_shared_objects |= request_.can_load_shared_objects();
                application_.shares_upvalues = true;
                break;
            case literal: return find_literal(text.prefix(), place);
            case lua_file: return find_lua_file(text, place);
            case evaluator: need_evaluator(text.prefix(), place); break;
            case upvalue_access: application_.shares_upvalues = true; break;
            case source_is_command: application_.naming = rt::ScriptNaming::as_executable; break;
            case read_file:
            case written_file:
            case debug_only:
            case own_source:
            case command_is_script: break;
        }
        return {nullptr};
    }

    void follow_all() {
        const auto progress = [&] {
            return units_.size() + lua_path_.size() + c_path_.size() + provided_.size();
        };
        for (std::size_t known = SIZE_MAX; std::exchange(known, progress()) != progress();) {
            mentioned_.clear();
            for (std::size_t i = 0; i < units_.size(); ++i) follow_unit(units_[i]);
            named_.clear();
            for (const std::string& option : request_.module_patterns)
                named_.push_back(
                    find_modules(names_matching(split_option(option).first), "given to --module"));
            for (std::size_t i = 0, count = units_.size(); has_unknown_name_ && i < count; ++i)
                add_mentioned_modules(i);
        }
    }

    void follow_unit(SourceUnit& unit) {
        unit.links.clear();
        for (const Reference& reference : unit.findings.references) {
            Link& link = unit.links.emplace_back(follow(reference, unit));
            link.reference = &reference;
            link.is_answered |= reference.kind == Kind::module && reference.text.is_exact() &&
                                provided_.contains(reference.text.prefix());
        }
    }

    // With the whole program in sight.

    static bool lacks_module(const SourceUnit& unit) {
        return !unit.chunk.module || std::ranges::any_of(unit.links, [](const Link& link) {
            return link.reference->kind == Kind::module && link.reference->need > Need::probe &&
                   !link.is_answered;
        });
    }

    void survey_again() {
        survey::WholeProgram& program = program_.emplace();
        program.has_unseen_code = may_load_anything_ || c_sets_globals_ || !application_.has_script ||
                                  application_.loads_shared_objects;
        for (const SourceUnit& unit : units_) {
            const survey::Stores& stores = unit.findings.stores;
            add_all(program.stores.globals, stores.globals);
            add_all(program.stores.fields, stores.fields);
            add_all(program.stores.open_libraries, stores.open_libraries);
            add_all(program.stores.open_modules, stores.open_modules);
            add_all(program.stores.receivers, stores.receivers);
            for (const Link& link : unit.links) {
                const Reference& reference = *link.reference;
                if (reference.kind != Kind::module || !reference.text.is_exact() ||
                    (!link.is_answered && !application_.has_script))
                    continue;
                if (std::ranges::none_of(link.units,
                                         [&](std::size_t other) { return lacks_module(units_[other]); }))
                    program.modules_that_load[reference.text.prefix()] = link.is_answered;
            }
        }
        for (SourceUnit& unit : units_) {
            unit.surroundings.program = &program;
            unit.links.clear();
            if (unit.findings.depends_on_others)
                unit.findings =
                    survey_chunk(application_.program.at(*unit.chunk.module).chunk, unit.surroundings, lua_);
        }
    }

    void spread_needs() {
        for (std::size_t i = 0; i < named_.size(); ++i) {
            if (!named_[i].is_answered)
                fail("--module '{}' matches no module; -I names more folders to search",
                     request_.module_patterns[i]);
            const bool is_exact = split_option(request_.module_patterns[i]).first.is_exact();
            raise_need(named_[i], is_exact ? Need::certain : Need::possible);
        }
        for (const auto& [name, file] : request_.rock_modules) raise_need(find_module(name, ""), Need::probe);
        const auto total = [&] {
            std::size_t sum = 0;
            for (const SourceUnit& unit : units_) sum += static_cast<std::size_t>(unit.need);
            return sum;
        };
        for (std::size_t known = SIZE_MAX; std::exchange(known, total()) != total();) {
            for (const auto& [index, link] : mentioned_)
                raise_need(link, std::min(units_[index].need, Need::possible));
            for (const SourceUnit& unit : units_) {
                for (const Link& link : unit.links) {
                    const bool is_sure = link.units.size() == 1 && link.reference->text.is_exact();
                    raise_need(link, std::min({unit.need, link.reference->need,
                                               is_sure ? Need::certain : Need::possible}));
                }
            }
        }
    }

    void report() {
        report_unloadable(units_, request_, application_, diagnostics_);
        if (const auto& [function, place] = evaluator_use_; !place.empty()) {
            diagnostics_.note(place, fmt::format("'{}' may be given code at run time, so the evaluator is "
                                                 "linked in; --load never leaves it out",
                                                 function));
        }
        report_limits(units_, request_, c_lists_folders_, application_, diagnostics_);
        report_mistakes(units_, *program_, application_, diagnostics_);
        report_gaps(units_, request_, *program_, application_, diagnostics_);
    }

    void finish_program() {
        if (!request_.can_load_shared_objects()) application_.shared_modules.clear();
        // Code that the build never sees may want a C module.
        application_.loads_shared_objects |=
            !application_.shared_modules.empty() ||
            (application_.has_evaluator && request_.can_load_shared_objects());
        application_.shares_upvalues |= may_load_anything_ || !application_.has_script || request_.debug;
        if (request_.names_script) application_.naming = rt::ScriptNaming::as_script;
        application_.input_folders.insert(lua_path_.watched_folders().begin(),
                                          lua_path_.watched_folders().end());
        for (const auto& [name, loads] : program_->modules_that_load) {
            if (!loads) application_.program.missing_modules.push_back(name);
        }
        application_.program.preloaded_modules = preloaded_modules(units_);
        const ir::LoweringOptions in_cells{
            .dialect = request_.dialect, .all_upvalues_in_cells = true, .debug = request_.debug};
        for (const SourceUnit& unit : units_) {
            if (!unit.chunk.module) continue;
            const std::size_t index = ir::index_of(*unit.chunk.module);
            ir::Chunk& chunk = application_.program.modules[index].chunk;
            if (application_.shares_upvalues)
                chunk = ir::compile_chunk(application_.sources[index], in_cells);
            apply_outlooks(unit.findings, chunk);
        }
    }

    const Request& request_;
    Diagnostics& diagnostics_;
    Path home_;
    survey::ScratchLua lua_;
    SearchPath lua_path_;
    SearchPath c_path_;
    Application application_;
    std::deque<SourceUnit> units_;
    std::optional<survey::WholeProgram> program_;
    UnitReader reader_{request_, lua_, program_, units_, application_};

    /// The modules on the command line or in the rockspec, by name.
    std::map<std::string, Path> listed_;
    std::map<std::string, std::size_t> literals_;
    /// For each `--module`; and by the unit that mentions them.
    std::vector<Link> named_;
    std::multimap<std::size_t, Link> mentioned_;
    /// The names that the program may put into `package.preload` or `package.loaded`, and those that a unit
    /// surely does.
    std::set<std::string> provided_;
    std::set<std::pair<const SourceUnit*, std::string>> hidden_;

    std::pair<std::string, std::string> evaluator_use_;
    bool may_load_anything_ = false;
    bool has_unknown_name_ = false;
    bool c_sets_globals_ = false;
    bool c_lists_folders_ = false;
};

}  // namespace

Application gather_application(const Request& request, LinkedCode linked, Diagnostics& diagnostics) {
    if (request.reloads && request.load == LoadMode::never)
        fail("--reload needs the evaluator, which --load never leaves out");
    for (const Path& folder : request.include_folders) {
        if (!is_folder(folder))
            diagnostics.warn("luapp", fmt::format("-I '{}' is not a folder", folder.string()));
    }
    Application application = ModuleGraph(request, std::move(linked), diagnostics).gather();
    application.input_files.insert(application.linked.files.begin(), application.linked.files.end());
    application.input_files.insert(application.linked.headers.begin(), application.linked.headers.end());
    return application;
}

}  // namespace luapp::modules
