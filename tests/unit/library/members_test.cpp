// The compiler's picture of the standard library, against the tables of a live state.
#include "library/members.hpp"

#include <map>
#include <string>

#include "core/control/error.hpp"
#include "core/tables/table.hpp"
#include "core/text/string.hpp"
#include "core/userdata.hpp"
#include "lib/libraries.hpp"
#include "unit/catch.hpp"

namespace luapp::library {
namespace {

using rt::Builtin;

using Contents = std::map<std::string, rt::Value>;

Contents contents_of(rt::Table* table) {
    Contents contents;
    rt::Cursor cursor{};
    for (rt::Value key, value; next_pair(table, cursor, key, value);)
        contents.emplace(view(key.string()), value);
    return contents;
}

std::map<Builtin, Contents> live_libraries(rt::State& state) {
    std::map<Builtin, Contents> libraries{{Builtin::globals, contents_of(state.globals)}};
    for (const auto& [key, value] : libraries.at(Builtin::globals)) {
        const Member* table = find_member(Builtin::globals, key, state.dialect);
        if (table != nullptr && value.is_table() && value.table() != state.globals)
            libraries[table->builtin] = contents_of(value.table());
    }
    libraries[Builtin::package_preload] = contents_of(libraries.at(Builtin::package).at("preload").table());
    const Contents files = contents_of(libraries.at(Builtin::io).at("stdout").userdata()->metatable);
    Contents& methods = libraries[Builtin::file_methods] = contents_of(files.at("__index").table());
    std::erase_if(methods, [](const auto& method) { return method.first.starts_with("__"); });
    return libraries;
}

void check_member(const rt::State& state, const Member& member, rt::Value value) {
    CHECK(ir::TypeSet{value.tag} == (member.is_function() ? ir::types::function : member.results.types[0]));
    CHECK(value.is_identical_to(member.results.constant.value_or(value)));
    CHECK(state.in_place.contains(member.builtin) == member.is_watched());
    if (member.is_watched()) CHECK(value.is_identical_to(state.builtins[ir::index_of(member.builtin)]));
}

TEST_CASE("a state holds exactly the members of its version") {
    const Dialect dialect{
        GENERATE(from_range(std::begin(versions_by_preference), std::end(versions_by_preference))), {}};
    rt::State& state = *rt::new_state(dialect);
    REQUIRE(!protect(state, [&] {
                 if (dialect.is_classic()) install_classic_libraries(state);
                 open_libraries(state);
             }).failed());
    std::map<Builtin, Contents> unexplained = live_libraries(state);
    for (const Member& member : members()) {
        if (member.home == Builtin::none || member.home == Builtin::string_metatable) continue;
        INFO(member.name << " in " << dialect.name());
        const auto found = unexplained[member.home].extract(std::string{member.key});
        CHECK(member.exists_in(dialect) == !found.empty());
        if (found) check_member(state, member, found.mapped());
    }
    for (const auto& [home, contents] : unexplained) {
        for (const auto& entry : contents) FAIL_CHECK(entry.first << " has no row");
    }
    CHECK(state.in_place.contains(Builtin::string_methods));
    close_state(&state);
}

TEST_CASE("only a function with an effect has computed results") {
    for (const Member& member : members()) {
        INFO(member.name);
        CHECK((member.results.form == Results::Form::computed) == (member.effect != Effect::none));
    }
}

}  // namespace
}  // namespace luapp::library
