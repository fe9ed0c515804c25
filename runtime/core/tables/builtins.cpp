// Keeping `Context::replaced` exact.
#include "core/state.hpp"
#include "core/tables/table.hpp"

namespace luapp::rt {
namespace {

Value& builtin_value(State& state, Builtin builtin) {
    return state.builtins[static_cast<std::size_t>(builtin)];
}

Table* string_metatable(const State& state) {
    return state.type_metatables[static_cast<std::size_t>(Tag::string)];
}

void note_current_value(State& state, Builtin builtin, Value value) {
    const bool is_in_place = !value.is_nil() && value.is_identical_to(builtin_value(state, builtin));
    state.replaced = is_in_place ? state.replaced & ~set_of(builtin) : state.replaced | set_of(builtin);
}

}  // namespace

void name_builtin(State& state, Builtin builtin, Value value) {
    builtin_value(state, builtin) = value;
    note_current_value(state, builtin, value);
    if (value.is_function()) value.function()->builtin = builtin;
}

void watch_builtins(State& state) {
    name_builtin(state, Builtin::globals, value_of(state.globals));
    if (string_metatable(state) != nullptr && builtin_value(state, Builtin::string_metatable).is_nil()) {
        name_builtin(state, Builtin::string_metatable, value_of(string_metatable(state)));
    }
    // A table is listed before what it holds.
    for (std::size_t index = 0; index < std::size(builtin_places); ++index) {
        const BuiltinPlace& place = builtin_places[index];
        const Value home = builtin_value(state, place.home);
        if (!home.is_table() || !builtin_value(state, place.builtin).is_nil()) continue;
        home.table()->flags |= Object::watched;
        const Value value = value_at(find_field(home.table(), state.builtin_keys[index]));
        if (!value.is_function() || value.function()->is_native) name_builtin(state, place.builtin, value);
    }
}

void note_watched_store(State& state, const Table* table, const String* key, Value value) {
    forget_lookups_of(state, key);
    if (!key->names_builtin) return;
    for (std::size_t index = 0; index < std::size(builtin_places); ++index) {
        const BuiltinPlace& place = builtin_places[index];
        if (state.builtin_keys[index] != key || builtin_value(state, place.home).table() != table) continue;
        const bool is_detached = place.home == Builtin::string_metatable && table != string_metatable(state);
        note_current_value(state, place.builtin, is_detached ? nil : value);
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
