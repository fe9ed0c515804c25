// Raw access to tables: no metamethods. The layout is in `objects.hpp`, the lookups in `lookup.hpp`.
#pragma once

#include <span>
#include <string_view>

#include <luapp/lookup.hpp>

#include "core/state.hpp"

namespace luapp::rt {

LUAPP_INLINE Table* make_empty(State& state, const Shape* shape, Table* metatable) {
    const std::size_t slot_count = shape->size;
    auto* table = allocate_object<Table>(state, Kind::table, sizeof(Table) + slot_count * sizeof(Value));
    table->initialise(shape, metatable);
    for (Value& slot : std::span{table->slots(), slot_count}) store(slot, nil);
    return table;
}

Table* new_table(State& state, const Shape* shape, std::size_t list_size, std::size_t other_keys);

inline Table* new_table(State& state, std::size_t list_size = 0, std::size_t other_keys = 0) {
    return new_table(state, state.empty_shape, list_size, other_keys);
}

/// Makes room in a new table.
void reserve(State& state, Table* table, std::size_t list_size, std::size_t other_keys);

inline Value raw_get(Table* table, Integer key) { return element(table, key); }
Value raw_get(State& state, Table* table, std::string_view key);

/// For a place that may be about to get a value again. It need not be in the hash part.
LUAPP_INLINE void note_live_place(HashPart& hash, const Value& place) {
    const std::uintptr_t offset =
        reinterpret_cast<std::uintptr_t>(&place) - reinterpret_cast<std::uintptr_t>(hash.entries());
    const std::size_t index = offset / sizeof(HashPart::Entry);
    if (LUAPP_UNLIKELY(index < hash.first_live)) hash.first_live = static_cast<std::uint32_t>(index);
}

/// Stores a value, with all that goes with it, at a place that a lookup of the short `key` returned.
LUAPP_INLINE void store_field(State& state, Table* table, Value& place, const String* key, Value value) {
    if (place.is_nil() && table->hash != nullptr) note_live_place(*table->hash, place);
    // Constructors often set a class's `__index` again and again.
    const bool is_news = LUAPP_UNLIKELY(table->flags & Object::watched) && !place.is_identical_to(value);
    store(place, value);
    write_barrier(state, table, value);
    if (is_news) note_watched_store(state, table, key, value);
}
/// For a short key of which a lookup found no place.
void add_field(State& state, Table* table, String* key, Value value);

/// Raises for a nil or NaN key.
void raw_set(State& state, Table* table, Value key, Value value);
void raw_set(State& state, Table* table, Integer key, Value value);
void raw_set(State& state, Table* table, std::string_view key, Value value);
/// `key` is short.
void raw_set_field(State& state, Table* table, String* key, Value value);
/// Stores `values` from key `start` on, as a constructor does: nils among them do not end the array part.
void raw_set_list(State& state, Table* table, Integer start, std::span<const Value> values);

inline Integer raw_length(const Table* table) { return table->array.length(); }

/// A position in a traversal; zero is the start. It survives assignments to existing keys.
enum class Cursor : Integer {};

/// Moves past the next pair and returns it in `key` and `value`; false at the end.
bool next_pair(Table* table, Cursor& cursor, Value& key, Value& value);
/// Lua's `next`: replaces `key`, which is nil at the start, by the one after it. Raises if the table has no
/// such key.
bool next_after(State& state, Table* table, Value& key, Value& value);

/// The tag of a key that has gone, from an entry whose value is nil.
inline constexpr std::uint32_t dead_key_tag = 0xFF;

inline std::span<HashPart::Entry> used_entries(HashPart& hash) { return {hash.entries(), hash.used}; }

inline std::size_t hash_part_size(std::size_t capacity) {
    return sizeof(HashPart) + capacity * (sizeof(HashPart::Entry) + sizeof(std::uint32_t));
}

}  // namespace luapp::rt
