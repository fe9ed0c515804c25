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

}  // namespace

std::span<const Member> members() { return rows; }

const Member& member(rt::Builtin builtin) { return rows[ir::index_of(builtin) - 1]; }

const Member* find_member(rt::Builtin home, std::string_view key) {
    const Member* found =
        std::ranges::find_if(rows, [&](const Member& row) { return row.home == home && row.key == key; });
    return found != std::end(rows) ? found : nullptr;
}

}  // namespace luapp::library
