// Keeping `Context::builtins` and `Context::in_place` exact.
#pragma once

#include <algorithm>
#include <array>
#include <string_view>

#include <luapp/builtins.hpp>
#include <luapp/dialect.hpp>

namespace luapp::rt {

struct State;

/// A bit for each version in which the rule holds.
constexpr std::uint8_t versions_with(bool (Dialect::*rule)() const) {
    unsigned versions = 0;
    for (const Version version : versions_by_preference)
        versions |= static_cast<unsigned>((Dialect{version, {}}.*rule)()) << static_cast<unsigned>(version);
    return static_cast<std::uint8_t>(versions);
}

struct BuiltinPlace {
    bool exists_in(const Dialect& dialect) const {
        return (versions >> static_cast<unsigned>(dialect.version) & 1) != 0;
    }

    Builtin home;
    std::uint8_t versions : 7;
    bool is_watched : 1;
    /// In place, as a pointer would cost a relocation at start-up.
    char key[15];
};

/// By `Builtin`.
inline constexpr BuiltinPlace builtin_places[] = {{Builtin::none, 0, false, ""},
#define LUAPP_PLACE(name, home, key, versions, results, effect, intrinsic) \
    {Builtin::home, versions_with(&Dialect::versions), std::string_view{#intrinsic} != "none", key},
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

inline constexpr auto watched_count =
    std::ranges::count_if(builtin_places, [](const BuiltinPlace& place) { return place.is_watched; });

/// Those that the dialect lacks have no key.
using WatchedBuiltins = std::array<WatchedBuiltin, watched_count>;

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
