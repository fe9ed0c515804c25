#include "modules/completeness.hpp"

#include <algorithm>
#include <map>
#include <utility>

#include "modules/module_options.hpp"
#include "modules/places.hpp"
#include "support/failure.hpp"

namespace luapp::modules {
namespace {

using Kind = Reference::Kind;
using survey::NamePattern;

/// A loader that the program installs may answer any name.
bool has_own_loaders(const std::deque<SourceUnit>& units, const survey::WholeProgram& program) {
    const auto provides_any = [](const Reference& reference) {
        return reference.kind == Kind::provided_module && !reference.text.is_exact();
    };
    return program.stores.open_libraries.contains(rt::Builtin::package_searchers) ||
           program.stores.open_libraries.contains(rt::Builtin::package_loaders) ||
           std::ranges::any_of(units, [&](const SourceUnit& unit) {
               return std::ranges::any_of(unit.findings.references, provides_any);
           });
}

/// One for each missing name, where it is most needed, and one for each place of a computed name.
std::vector<Gap> find_gaps(const std::deque<SourceUnit>& units, Need at_most) {
    std::vector<Gap> gaps;
    for (const SourceUnit& unit : units) {
        for (const SourceUnit::Link& link : unit.links) {
            const Reference& reference = *link.reference;
            const bool is_exact = reference.text.is_exact();
            if (reference.kind != Kind::module || link.is_answered || (is_exact && reference.is_guess))
                continue;
            // Trying a name that is unknown is how plug-ins are loaded.
            const Need own = !is_exact && reference.need == Need::probe ? Need::possible : reference.need;
            const Gap gap{link.is_excluded ? Gap::Kind::excluded
                          : is_exact       ? Gap::Kind::missing
                                           : Gap::Kind::computed,
                          reference.text.joined("*"), unit.place(reference.line),
                          std::min({own, unit.need, at_most})};
            const auto same = std::ranges::find_if(gaps, [&](const Gap& other) {
                return other.kind == gap.kind &&
                       (is_exact ? other.name == gap.name : other.place == gap.place);
            });
            if (same == gaps.end()) {
                gaps.push_back(gap);
            } else if (gap.need > same->need) {
                *same = gap;
            }
        }
    }
    return gaps;
}

bool is_unknown_name(const Gap& gap) {
    return gap.kind == Gap::Kind::computed && gap.name == "*" && gap.need > Need::probe;
}

/// The modules that the user has named, and that nothing else in the program explains.
std::size_t count_unclaimed(const std::deque<SourceUnit>& units, const Request& request) {
    const auto is_claimed = [&](const NamePattern& option) {
        return std::ranges::any_of(units, [&](const SourceUnit& unit) {
            return std::ranges::any_of(unit.links, [&](const SourceUnit::Link& link) {
                const NamePattern& text = link.reference->text;
                return link.reference->kind == Kind::module && !text.is_anything() &&
                       !link.reference->text.is_exact() && text.matches(option.joined("x"));
            });
        });
    };
    std::size_t count = request.inputs.size() - (request.product == Product::executable ? 1 : 0);
    for (const std::string& option : request.module_patterns) {
        const auto [pattern, place] = split_option(option);
        if (pattern.is_anything() && place.empty()) return SIZE_MAX;
        count += place.empty() && !is_claimed(pattern) ? 1 : 0;
    }
    return request.is_rock ? SIZE_MAX : count;
}

void report(const Gap& gap, bool is_one_of_several, Diagnostics& diagnostics) {
    if (gap.kind == Gap::Kind::excluded)
        return diagnostics.mention(gap.place, fmt::format("module '{}' is left out", gap.name));
    if (gap.kind == Gap::Kind::computed) {
        const std::string option =
            is_one_of_several ? fmt::format("--module 'NAME@{}'", gap.place) : "--module";
        const std::string message =
            "the name of this module is computed; bundle what it may be with " + option;
        return gap.need > Need::probe ? diagnostics.note(gap.place, message)
                                      : diagnostics.mention(gap.place, message);
    }
    if (gap.name == "ffi" && gap.need > Need::probe) {
        const std::string cause = "module 'ffi' is LuaJIT's FFI, which luapp does not have";
        return gap.need == Need::certain ? diagnostics.warn(gap.place, cause + ", so the program will fail")
                                         : diagnostics.note(gap.place, cause + ", and it may be needed");
    }
    const std::string missing = fmt::format("module '{}' not found", gap.name);
    switch (gap.need) {
        case Need::certain:
            return diagnostics.warn(
                gap.place,
                missing + ", so the program will fail; -I names more folders to search, and --link adds C");
        case Need::possible:
            return diagnostics.note(gap.place, missing +
                                                   ", and may be needed; -I names more folders to search, "
                                                   "--link adds C, and --exclude leaves it out on purpose");
        case Need::probe: return diagnostics.mention(gap.place, missing + ", which the program only tries");
        case Need::ruled_out:
            return diagnostics.mention(gap.place, missing + ", in code that does not seem to run");
    }
}

void report_data_file(const SourceUnit& unit, const Reference& reference, const Application& application,
                      Diagnostics& diagnostics) {
    if (!reference.text.is_exact() || !unit.is_of_project || !application.has_script) return;
    const std::optional<Path> file =
        locate(reference.text.prefix(), folder_of(application.files.front().path));
    if (!file || file->is_absolute() || file->filename().native().starts_with('.')) return;
    const auto is_it = [&](const auto& other) { return is_same_file(other.path, *file); };
    const auto embeds_it = [&](const TreeFile& other) {
        return other.kind == TreeFile::Kind::embedded && is_it(other);
    };
    if (std::ranges::any_of(application.files, embeds_it) ||
        std::ranges::any_of(application.files_beside, is_it))
        return;
    diagnostics.note(unit.place(reference.line),
                     fmt::format("'{}' is read at run time; --embed puts it in the program",
                                 file->lexically_normal().string()));
}

/// Of the surest `require` of it.
Need need_of(const SharedModule& module, const std::deque<SourceUnit>& units) {
    Need need = module.place.empty() ? Need::certain : Need::ruled_out;
    for (const SourceUnit& unit : units) {
        for (const SourceUnit::Link& link : unit.links) {
            if (link.reference->kind == Kind::module && link.reference->text.matches(module.name))
                need = std::max(need,
                                std::min({unit.need, link.reference->need,
                                          link.reference->text.is_exact() ? Need::certain : Need::possible}));
        }
    }
    return need;
}

void report_c_module(const SharedModule& module, Need need, const Request& request,
                     Diagnostics& diagnostics) {
    const std::string place = module.place.empty() ? "luapp" : module.place;
    if (request.can_load_shared_objects()) {
        return diagnostics.note(
            place, fmt::format(
                       "the program depends on '{}', which it loads at run time; --link builds a C module in",
                       module.file.string()));
    }
    const std::string message =
        request.target->is_always_static()
            ? fmt::format("'{}' is a C module, which a program for {} cannot load; give its source to --link",
                          module.name, request.target->name)
            : fmt::format(
                  "'{}' is a C module, which a --static program cannot load; give its archive to --link",
                  module.name);
    if (need == Need::certain || (need == Need::possible && request.is_strict))
        throw Failure(place + ": error: " + message);
    need == Need::ruled_out ? diagnostics.mention(place, message) : diagnostics.warn(place, message);
}

/// A file that the program may never load does not stop the build: loading it fails, as it does in Lua.
void report_syntax_error(const SourceUnit& unit, Diagnostics& diagnostics) {
    const std::string rendered = unit.syntax_error.substr(0, unit.syntax_error.size() - 1);
    if (unit.need == Need::certain) throw Failure(rendered);
    const std::string& name = unit.surroundings.module_name;
    const std::string message = fmt::format("loading {} will fail:\n{}",
                                            name.empty() ? "this file" : "module '" + name + "'", rendered);
    unit.need == Need::ruled_out ? diagnostics.mention(unit.surroundings.path, message)
                                 : diagnostics.warn(unit.surroundings.path, message);
}

}  // namespace

void report_unloadable(const std::deque<SourceUnit>& units, const Request& request,
                       const Application& application, Diagnostics& diagnostics) {
    for (const SourceUnit& unit : units) {
        if (!unit.syntax_error.empty()) report_syntax_error(unit, diagnostics);
    }
    for (const SharedModule& module : application.shared_modules)
        report_c_module(module, need_of(module, units), request, diagnostics);
}

void report_gaps(const std::deque<SourceUnit>& units, const Request& request,
                 const survey::WholeProgram& program, Application& application, Diagnostics& diagnostics) {
    // A host, or another bundle of it, may have any module.
    const bool may_be_supplied = !application.has_script || has_own_loaders(units, program);
    std::vector<Gap>& gaps = application.gaps =
        find_gaps(units, may_be_supplied ? Need::possible : Need::certain);
    const auto unknown_names = static_cast<std::size_t>(std::ranges::count_if(gaps, is_unknown_name));
    if (count_unclaimed(units, request) >= unknown_names) std::erase_if(gaps, is_unknown_name);
    for (const Gap& gap : gaps) report(gap, unknown_names > 1, diagnostics);

    const auto matters = [](const Gap& gap) {
        return gap.kind != Gap::Kind::excluded && gap.need > Need::probe;
    };
    if (const auto first = std::ranges::find_if(gaps, matters); request.is_strict && first != gaps.end())
        fail("--strict: the require at {} is not accounted for, of {} in all", first->place,
             std::ranges::count_if(gaps, matters));
}

void report_limits(const std::deque<SourceUnit>& units, const Request& request, bool c_lists_folders,
                   const Application& application, Diagnostics& diagnostics) {
    bool may_lack_data = c_lists_folders && request.paths_beside.empty();
    for (const SourceUnit& unit : units) {
        for (const Reference& reference : unit.findings.references) {
            if (std::min(unit.need, reference.need) == Need::ruled_out) continue;
            const std::string place = unit.place(reference.line);
            if (reference.kind == Kind::read_file)
                report_data_file(unit, reference, application, diagnostics);
            if (reference.kind == Kind::debug_only && !request.debug)
                diagnostics.note(place, fmt::format("'{}' needs a program built with --debug for this",
                                                    reference.text.prefix()));
            if (reference.kind == Kind::command_is_script && application.has_script && !request.names_script)
                diagnostics.warn(place,
                                 "arg[0] names the executable, not the script; --arg0 script changes that");
            if (reference.kind == Kind::own_source && unit.is_of_project &&
                std::exchange(may_lack_data, false))
                diagnostics.note(place,
                                 "the program looks for its own files, and C modules see only real ones; "
                                 "--beside keeps data beside the executable");
        }
    }
}

}  // namespace luapp::modules
