// Raw access to tables: no metamethods. The layout is in `objects.hpp`, the lookups in `lookup.hpp`.
#pragma once

#include <span>
#include <string_view>

#include <luapp/lookup.hpp>

#include "core/state.hpp"

namespace luapp::rt {

Table* new_table(State& state, const Shape* shape, std::size_t list_size, std::size_t other_keys);

inline Table* new_table(State& state, std::size_t list_size = 0, std::size_t other_keys = 0) {
    return new_table(state, state.empty_shape, list_size, other_keys);
}

inline Value raw_get(Table* table, Value key) { return value_at(find(table, key)); }
inline Value raw_get(Table* table, Integer key) { return value_at(find_element(table, key)); }
Value raw_get(State& state, Table* table, std::string_view key);

/// Stores a value, with all that goes with it, at a place that a lookup of the short `key` returned.
LUAPP_INLINE void store_field(State& state, Table* table, Value& place, const String* key, Value value) {
    store(place, value);
    write_barrier(state, table, value);
    if (LUAPP_UNLIKELY(table->flags & Object::watched)) note_watched_store(state, table, key, value);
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

inline Integer raw_length(const Table* table) { return table->array_size; }

/// Code that rearranges the array part directly calls this afterwards, in case the last element is nil now.
inline void trim_array(Table* table) {
    std::uint32_t size = table->array_size;
    while (size > 0 && table->array[size - 1].is_nil()) --size;
    table->array_size = size;
    table->flags |= Object::sized;
}

/// A position in a traversal; zero is the start. It survives assignments to existing keys.
/// Below `array_size` it is the index of the next element of the array part.
enum class Cursor : Integer {};

/// Moves past the next pair and returns it in `key` and `value`; false at the end.
bool next_pair(Table* table, Cursor& cursor, Value& key, Value& value);
/// The position after `key`. Raises if the table has no such key.
Cursor cursor_after(State& state, Table* table, Value key);

/// For the collector: the tag of an entry's key that it did not keep alive.
inline constexpr std::uint32_t dead_key_tag = 0xFF;

/// For an entry whose value is nil. A traversal that stands at the key still finds it by its bits.
inline void let_key_die(HashPart::Entry& entry) {
    if (entry.key().is_object()) entry.key_tag = dead_key_tag;
}

inline std::span<HashPart::Entry> used_entries(HashPart& hash) { return {hash.entries(), hash.used}; }

inline std::size_t hash_part_size(std::size_t capacity) {
    return sizeof(HashPart) + capacity * (sizeof(HashPart::Entry) + sizeof(std::uint32_t));
}

}  // namespace luapp::rt
