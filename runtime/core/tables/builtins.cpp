#include "core/tables/builtins.hpp"

#include "core/state.hpp"
#include "core/tables/table.hpp"
#include "core/text/string.hpp"

namespace luapp::rt {
namespace {

Value& builtin_value(State& state, Builtin builtin) {
    return state.builtins[static_cast<std::size_t>(builtin)];
}

Table* string_metatable(const State& state) {
    return state.type_metatables[static_cast<std::size_t>(Tag::string)];
}

void note_current_value(State& state, Builtin builtin, Value value) {
    state.in_place.assign(builtin, !value.is_nil() && value.is_identical_to(builtin_value(state, builtin)));
}

}  // namespace

void watch_builtins(State& state) {
    auto* watched = state.watched_builtins.begin();
    for (std::size_t index = 0; index < builtin_count; ++index) {
        if (!builtin_places[index].is_watched || !builtin_places[index].exists_in(state.dialect)) continue;
        String* key = new_pinned_string(state, builtin_places[index].key);
        key->names_builtin = true;
        *watched++ = {static_cast<Builtin>(index), key};
    }
    name_builtin(state, Builtin::globals, value_of(state.globals));
}

void name_builtin(State& state, Builtin builtin, Value value) {
    if (!builtin_value(state, builtin).is_nil()) return;
    builtin_value(state, builtin) = value;
    // A function that has two names goes by the first.
    if (value.is_function() && value.function()->builtin == Builtin::none)
        value.function()->builtin = builtin;
    if (value.is_table()) value.table()->flags |= Object::watched;
}

void note_watched_store(State& state, const Table* table, const String* key, Value value) {
    forget_lookups_of(state, key);
    if (!key->names_builtin) return;
    for (const WatchedBuiltin& watched : state.watched_builtins) {
        if (watched.key != key) continue;
        const Builtin home = place_of(watched.builtin).home;
        if (builtin_value(state, home).table() != table) continue;
        const bool is_detached = home == Builtin::string_metatable && table != string_metatable(state);
        note_current_value(state, watched.builtin, is_detached ? nil : value);
    }
}

void note_string_metatable(State& state) {
    Table* metatable = string_metatable(state);
    const bool is_original =
        metatable != nullptr && metatable == builtin_value(state, Builtin::string_metatable).table();
    const String* key = state.event_names[static_cast<std::size_t>(Event::index)];
    note_current_value(state, Builtin::string_methods,
                       is_original ? value_at(find_field(metatable, key)) : nil);
}

}  // namespace luapp::rt
