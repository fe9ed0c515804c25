#include "library/members.hpp"

#include <algorithm>

namespace luapp::library {
namespace {

using namespace ir::types;  // NOLINT(google-build-using-namespace): the rows are made of these.
using ir::TypeSet;

// The words of the column of results.

constexpr Results is(TypeSet type) { return {Results::Form::value, {type}}; }

constexpr Results equals(rt::Value number) { return {Results::Form::value, {TypeSet{number.tag}}, number}; }

template <typename... Types>
constexpr Results gives(Types... types) {
    return {Results::Form::fixed, {types...}};
}

template <typename... Types>
constexpr Results gives_many(Types... types) {
    return {Results::Form::open, {types...}};
}

constexpr Results computed{Results::Form::computed};
constexpr Results gives_status = gives(boolean | nil, string | nil, integer | nil);
constexpr Results gives_file = gives(full_userdata | true_value | nil, string | nil, integer | nil);
constexpr Results gives_captures = gives_many(string | integer | nil);
constexpr Results gives_found = gives_many(integer | nil, integer | nil, string | integer | nil);

constexpr Member rows[] = {
#define LUAPP_ROW(name, home, key, versions, results, effect, intrinsic) \
    {rt::Builtin::name,  #name,   rt::Builtin::home, key,                \
     &Dialect::versions, results, Effect::effect,    Intrinsic::intrinsic},
    LUAPP_STANDARD_LIBRARY(LUAPP_ROW)
#undef LUAPP_ROW
};

constexpr std::pair<rt::Builtin, std::string_view> successors[] = {
    {rt::Builtin::base_unpack, "table.unpack"},
    {rt::Builtin::base_loadstring, "load"},
    {rt::Builtin::base_setfenv, "_ENV"},
    {rt::Builtin::base_getfenv, "_ENV"},
    {rt::Builtin::base_gcinfo, "collectgarbage"},
    {rt::Builtin::table_getn, "#"},
    {rt::Builtin::table_foreach, "pairs"},
    {rt::Builtin::table_foreachi, "ipairs"},
    {rt::Builtin::string_gfind, "string.gmatch"},
    {rt::Builtin::math_mod, "math.fmod"},
    {rt::Builtin::package_loaders, "package.searchers"},
};

#define LUAPP_BUILTIN(name, ...) rt::Builtin::name,
constexpr rt::Builtin classic_definitions[] = {LUAPP_CLASSIC_MEMBERS(LUAPP_BUILTIN)
                                                   LUAPP_REDEFINED_MEMBERS(LUAPP_BUILTIN)};
#undef LUAPP_BUILTIN

}  // namespace

std::span<const Member> members() { return rows; }

const Member& member(rt::Builtin builtin) { return rows[ir::index_of(builtin) - 1]; }

const Member* find_member(rt::Builtin home, std::string_view key, const Dialect& dialect) {
    const Member* found = std::ranges::find_if(rows, [&](const Member& row) {
        return row.home == home && row.key == key && row.exists_in(dialect);
    });
    return found != std::end(rows) ? found : nullptr;
}

std::string full_name(const Member& row) {
    const bool is_global = row.home == rt::Builtin::globals || row.home == rt::Builtin::none;
    return (is_global ? "" : std::string(member(row.home).key) + '.') + std::string(row.key);
}

bool is_library(std::string_view name, const Dialect& dialect) {
    const Member* found = find_member(rt::Builtin::globals, name, dialect);
    return found != nullptr && !found->is_function() && found->results.types.front() == ir::types::table;
}

bool is_preloaded(std::string_view name, const Dialect& dialect) {
    const Member& options = member(rt::Builtin::jit_opt);
    return find_member(rt::Builtin::package_preload, name, dialect) != nullptr ||
           (options.exists_in(dialect) && name == full_name(options));
}

bool has_classic_definition(rt::Builtin builtin, const Dialect& dialect) {
    return dialect.is_classic() && std::ranges::count(classic_definitions, builtin) != 0;
}

std::optional<Version> version_with(rt::Builtin home, std::string_view key) {
    for (const Version version : versions_by_preference) {
        if (find_member(home, key, {version, {}}) != nullptr) return version;
    }
    return std::nullopt;
}

std::string_view successor_of(rt::Builtin home, std::string_view key) {
    for (const auto& [old, successor] : successors) {
        if (member(old).home == home && member(old).key == key) return successor;
    }
    return {};
}

bool belongs_to_other_lua(rt::Builtin home, std::string_view key) {
    return version_with(home, key).has_value();
}

}  // namespace luapp::library
