// Giving a state the standard libraries and compiled modules.
#include "lib/libraries.hpp"

#include <algorithm>
#include <cstdio>
#include <cstring>
#include <new>

#include "core/control/error.hpp"
#include "core/tables/table.hpp"
#include "core/text/string.hpp"
#include "core/userdata.hpp"
#include "lib/collection.hpp"
#include "lib/hooks.hpp"
#include "lib/library_state.hpp"

namespace luapp::rt {
namespace {

Table* open_rows(State& state, List<const Definition*> rows) {
    return open_library(state, *rows.items[0], {rows.items + 1, rows.size - 1});
}

Table* home_of(State& state, const BuiltinPlace& place, Table* library) {
    if (place.home == Builtin::package_preload) return registry_table(state, preload_key);
    return place.home == Builtin::globals ? state.globals : library;
}

void write_warning(void* data, const char* piece, int continues) {
    WarningMode& mode = *static_cast<WarningMode*>(data);
    if (mode != WarningMode::continuing && continues == 0 && piece[0] == '@') {
        if (std::strcmp(piece, "@on") == 0) mode = WarningMode::on;
        if (std::strcmp(piece, "@off") == 0) mode = WarningMode::off;
        return;
    }
    if (mode == WarningMode::off) return;
    std::fprintf(stderr, "%s%s%s", mode == WarningMode::on ? "Lua warning: " : "", piece,
                 continues != 0 ? "" : "\n");
    std::fflush(stderr);
    mode = continues != 0 ? WarningMode::continuing : WarningMode::on;
}

}  // namespace

LibraryState& create_library_state(State& state) {
    Userdata* holder = new_userdata(state, sizeof(LibraryState));
    pin(state, holder);
    state.library = new (holder->bytes()) LibraryState{};
    set_default_collector_parameters(state);
    return *state.library;
}

void publish_library(State& state, std::string_view name, Table* library) {
    raw_set(state, registry_table(state, loaded_key), name, value_of(library));
    raw_set(state, state.globals, name, value_of(library));
}

const char* name_of_library(Builtin table) { return table == Builtin::globals ? "_G" : place_of(table).key; }

Table* open_classic_library(State& state, Builtin table) {
    for (const List<const Definition*> rows : library_state(state).classic_libraries) {
        if (rows.items[0]->builtin() == table) return open_rows(state, rows);
    }
    return nullptr;
}

void open_libraries(State& state) {
    if (state.dialect.is_classic())
        return open_chosen_libraries(state, library_state(state).classic_libraries);
    publish_library(state, "_G", open_base(state));
#define LUAPP_PUBLISH(name, home, key, versions, ...) \
    if (state.dialect.versions()) publish_library(state, key, open_##name(state));
    LUAPP_LIBRARY_TABLES(LUAPP_PUBLISH)
#undef LUAPP_PUBLISH
}

void open_chosen_libraries(State& state, List<List<const Definition*>> libraries) {
    for (const List<const Definition*> rows : libraries) {
        const Builtin table = rows.items[0]->builtin();
        if (place_of(table).exists_in(state.dialect))
            publish_library(state, name_of_library(table), open_rows(state, rows));
    }
}

void add_bundle(State& state, const Bundle& bundle) {
    if (std::find(state.bundles.begin(), state.bundles.end(), &bundle) != state.bundles.end()) return;
    if (bundle.dialect != state.dialect) {
        raise_here(state, "modules compiled with another --std or --enable cannot join this state");
    }
    if (!state.bundles.push(&bundle)) raise_out_of_memory(state);
    if (bundle.debug) state.native_entry = enter_hooked_native;
    for (const Extension install : bundle.extensions) install(state);
}

void use_standard_warnings(State& state) {
    state.warning_data = &library_state(state).warnings;
    state.warning_sink = write_warning;
}

Table* registry_table(State& state, std::string_view key) {
    if (const Value found = raw_get(state, state.registry, key); found.is_table()) return found.table();
    Table* table = new_table(state);
    raw_set(state, state.registry, key, value_of(table));
    return table;
}

Value Definition::make(State& state, Table* library) const {
    switch (kind_) {
        case Kind::native: return value_of(new_native(state, native_));
        case Kind::maker: return maker_(state, library);
        case Kind::constant: break;
    }
    return *constant_;
}

void add_members(State& state, Table* library, Members members) {
    for (const Definition* const definition : members) {
        const Definition& member = *definition;
        const BuiltinPlace& place = place_of(member.builtin());
        if (!place.exists_in(state.dialect)) continue;
        const Value value = member.make(state, library);
        if (place.is_watched) name_builtin(state, member.builtin(), value);
        if (value.is_function() && value.function()->upvalue_count == 0) pin(state, value.object());
        raw_set_field(state, home_of(state, place, library), new_pinned_string(state, place.key), value);
    }
}

void add_native(State& state, Table* table, const char* name, Native native) {
    raw_set_field(state, table, new_pinned_string(state, name),
                  value_of(new_native_with_constants(state, native, {})));
}

Function* new_native_with_constants(State& state, Native native, std::span<const Value> constants) {
    for (const Value constant : constants) {
        if (constant.is_object()) pin(state, constant.object());
    }
    Function* function = new_native(state, native, constants);
    function->upvalue_count = 0;
    pin(state, function);
    return function;
}

Value new_library(State& state, Table* /*globals*/) { return value_of(new_table(state, 0, 16)); }

Table* open_library(State& state, const Definition& table, Members members) {
    const Value library = table.make(state, state.globals);
    if (place_of(table.builtin()).is_watched) name_builtin(state, table.builtin(), library);
    add_members(state, library.table(), members);
    return library.table();
}

}  // namespace luapp::rt
