// Keeping `Context::builtins` and `Context::in_place` exact.
#pragma once

#include <algorithm>
#include <array>
#include <string_view>

#include <luapp/builtins.hpp>
#include <luapp/dialect.hpp>

namespace luapp::rt {

struct State;

struct BuiltinPlace {
    Builtin home;
    bool is_watched;
    /// In place, as a pointer would cost a relocation at start-up.
    char key[15];
};

/// By `Builtin`.
inline constexpr BuiltinPlace builtin_places[] = {{Builtin::none, false, ""},
#define LUAPP_PLACE(name, home, key, versions, results, effect, intrinsic) \
    {Builtin::home, std::string_view{#intrinsic} != "none", key},
                                                  LUAPP_STANDARD_LIBRARY(LUAPP_PLACE)
#undef LUAPP_PLACE
};

constexpr const BuiltinPlace& place_of(Builtin builtin) {
    return builtin_places[static_cast<std::size_t>(builtin)];
}

struct WatchedBuiltin {
    Builtin builtin;
    const String* key;
};

using WatchedBuiltins =
    std::array<WatchedBuiltin, std::ranges::count(builtin_places, true, &BuiltinPlace::is_watched)>;

/// For a new state, once it has its globals.
void watch_builtins(State& state);

/// Says what a builtin is, before that is stored into its place. Of a library that is opened twice, only the
/// first copy counts.
void name_builtin(State& state, Builtin builtin, Value value);

/// A watched table is about to get `value` under `key`.
void note_watched_store(State& state, const Table* table, const String* key, Value value);

/// The strings have got a new metatable.
void note_string_metatable(State& state);

}  // namespace luapp::rt
