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

/// What only the Luas have that `--std` does not offer.
struct Stranger {
    rt::Builtin home;
    std::string_view key;
    Origin origin;
};

constexpr Stranger strangers[] = {
    {rt::Builtin::globals, "unpack", {"Lua 5.1", "table.unpack"}},
    {rt::Builtin::globals, "loadstring", {"Lua 5.1", "load"}},
    {rt::Builtin::globals, "setfenv", {"Lua 5.1", "_ENV"}},
    {rt::Builtin::globals, "getfenv", {"Lua 5.1", "_ENV"}},
    {rt::Builtin::globals, "module", {"Lua 5.1"}},
    {rt::Builtin::globals, "newproxy", {"Lua 5.1"}},
    {rt::Builtin::globals, "gcinfo", {"Lua 5.1", "collectgarbage"}},
    {rt::Builtin::globals, "jit", {"LuaJIT"}},
    {rt::Builtin::globals, "bit", {"LuaJIT"}},
    {rt::Builtin::table, "getn", {"Lua 5.1", "#"}},
    {rt::Builtin::table, "maxn", {"Lua 5.1"}},
    {rt::Builtin::table, "foreach", {"Lua 5.1", "pairs"}},
    {rt::Builtin::table, "foreachi", {"Lua 5.1", "ipairs"}},
    {rt::Builtin::string, "gfind", {"Lua 5.1", "string.gmatch"}},
    {rt::Builtin::math, "mod", {"Lua 5.1", "math.fmod"}},
    {rt::Builtin::package, "loaders", {"Lua 5.1", "package.searchers"}},
    {rt::Builtin::package, "seeall", {"Lua 5.1"}},
    {rt::Builtin::debug, "setfenv", {"Lua 5.1"}},
    {rt::Builtin::debug, "getfenv", {"Lua 5.1"}},
};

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

std::optional<Version> version_with(rt::Builtin home, std::string_view key) {
    for (const Version version : versions_by_preference) {
        if (find_member(home, key, {version, {}}) != nullptr) return version;
    }
    return std::nullopt;
}

std::optional<Origin> foreign_origin(rt::Builtin home, std::string_view key) {
    for (const Stranger& stranger : strangers) {
        if (stranger.home == home && stranger.key == key) return stranger.origin;
    }
    return std::nullopt;
}

bool belongs_to_other_lua(rt::Builtin home, std::string_view key) {
    return version_with(home, key) || foreign_origin(home, key);
}

}  // namespace luapp::library
