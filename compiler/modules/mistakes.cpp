#include "modules/mistakes.hpp"

#include <algorithm>
#include <numeric>

#include "library/members.hpp"

namespace luapp::modules {
namespace {

using Names = std::set<std::string>;
using survey::Doubt;

/// Swapping two neighbours counts as one edit.
std::size_t edit_distance(std::string_view a, std::string_view b) {
    std::vector rows(a.size() + 1, std::vector<std::size_t>(b.size() + 1));
    std::iota(rows[0].begin(), rows[0].end(), 0);
    for (std::size_t i = 1; i <= a.size(); ++i) {
        rows[i][0] = i;
        for (std::size_t j = 1; j <= b.size(); ++j) {
            rows[i][j] = std::min({rows[i - 1][j] + 1, rows[i][j - 1] + 1,
                                   rows[i - 1][j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1)});
            if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
                rows[i][j] = std::min(rows[i][j], rows[i - 2][j - 2] + 1);
        }
    }
    return rows.back().back();
}

std::string suggestion(const std::string& name, const Names& known) {
    constexpr std::size_t longest_compared = 64;
    std::size_t least = name.size() <= longest_compared ? std::min<std::size_t>(name.size() / 3, 2) + 1 : 0;
    std::string advice;
    for (const std::string& other : known) {
        if (other == name || other.size() >= name.size() + least) continue;
        if (const std::size_t distance = edit_distance(name, other); distance < least) {
            least = distance;
            advice = fmt::format("; did you mean '{}'?", other);
        }
    }
    return advice;
}

/// Of a name that another Lua has.
std::string whereabouts(const Doubt& doubt) {
    const std::string_view successor = library::successor_of(doubt.home, doubt.key);
    return fmt::format("--std {} has it{}",
                       Dialect{library::version_with(doubt.home, doubt.key).value_or(Version{}), {}}.name(),
                       successor.empty() ? "" : fmt::format(", and '{}' took its place", successor));
}

class Checker {
public:
    Checker(const std::deque<SourceUnit>& units, const survey::WholeProgram& program,
            const Application& application)
        : units_(units),
          stores_(program.stores),
          application_(application),
          minds_versions_(std::ranges::any_of(
              units, [](const SourceUnit& unit) { return unit.findings.minds_versions; })) {}

    /// Empty if something may provide it.
    std::string complaint(const SourceUnit& unit, const Doubt& doubt) const {
        if (doubt.home == rt::Builtin::none) return about_module(doubt);
        if (stores_.open_libraries.contains(doubt.home)) return "";
        const bool is_global = doubt.home == rt::Builtin::globals;
        const std::string name =
            is_global ? doubt.key : fmt::format("{}.{}", library::member(doubt.home).key, doubt.key);
        if (library::belongs_to_other_lua(doubt.home, doubt.key)) {
            if (!doubt.is_fatal || (minds_versions_ && (doubt.is_conditional || unit.need < Need::certain)))
                return "";
            return fmt::format("'{}' is not in {}; {}", name, application_.program.dialect.title(),
                               whereabouts(doubt));
        }
        if (!is_global)
            return doubt.is_fatal ? fmt::format("the library has no '{}'{}", name,
                                                suggestion(doubt.key, members_of(doubt.home)))
                                  : "";
        return fmt::format("the global '{}' is never set{}", name, suggestion(name, names_seen_by(unit)));
    }

private:
    std::string about_module(const Doubt& doubt) const {
        if (stores_.open_modules.contains(doubt.module) || stores_.fields.contains(doubt.key)) return "";
        const auto is_named = [&](const SourceUnit& unit) {
            return unit.surroundings.module_name == doubt.module;
        };
        if (std::ranges::count_if(units_, is_named) != 1 || is_provided(doubt.module)) return "";
        const std::optional<survey::Exports>& exports =
            std::ranges::find_if(units_, is_named)->findings.exports;
        if (!exports || exports->keys.contains(doubt.key) ||
            (exports->changes_receivers && stores_.receivers.contains(doubt.module)))
            return "";
        return fmt::format("module '{}' has no function '{}'{}", doubt.module, doubt.key,
                           suggestion(doubt.key, exports->keys));
    }

    bool is_provided(const std::string& module) const {
        return std::ranges::any_of(units_, [&](const SourceUnit& unit) {
            return std::ranges::any_of(unit.findings.references, [&](const Reference& reference) {
                return reference.kind == Reference::Kind::provided_module && reference.text.matches(module);
            });
        });
    }

    Names members_of(rt::Builtin home) const {
        Names names;
        for (const library::Member& member : library::members()) {
            if (member.home == home && member.exists_in(application_.program.dialect))
                names.emplace(member.key);
        }
        return names;
    }

    Names names_seen_by(const SourceUnit& unit) const {
        Names names = members_of(rt::Builtin::globals);
        names.insert(stores_.globals.begin(), stores_.globals.end());
        for (const ir::Function& function : application_.program.at(*unit.chunk.module).chunk.functions) {
            for (const ir::Local& local : function.locals) names.insert(local.name);
        }
        return names;
    }

    const std::deque<SourceUnit>& units_;
    const survey::Stores& stores_;
    const Application& application_;
    bool minds_versions_;
};

}  // namespace

void report_mistakes(const std::deque<SourceUnit>& units, const survey::WholeProgram& program,
                     const Application& application, Diagnostics& diagnostics) {
    if (program.has_unseen_code) return;
    const Checker checker{units, program, application};
    for (const SourceUnit& unit : units) {
        if (unit.need <= Need::probe) continue;
        std::set<std::pair<std::string, std::string>> reported;
        for (const Doubt& doubt : unit.findings.doubts) {
            if (reported.contains({doubt.module, doubt.key})) continue;
            const std::string complaint = checker.complaint(unit, doubt);
            if (complaint.empty()) continue;
            diagnostics.warn(unit.place(doubt.line), complaint);
            reported.emplace(doubt.module, doubt.key);
        }
    }
}

}  // namespace luapp::modules
