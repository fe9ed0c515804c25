// Making tables, and raw reads and writes by any key.
#include "core/tables/table.hpp"

#include <luapp/numbers.hpp>

#include "core/control/error.hpp"
#include "core/tables/array_storage.hpp"
#include "core/tables/hash_part.hpp"
#include "core/tables/integer_keys.hpp"
#include "core/text/string.hpp"

namespace luapp::rt {
namespace {

LUAPP_INLINE void add_key(State& state, Table* table, Value key, Value value) {
    add_entry(*table->hash, key, hash_of_key(*table->hash, key), value);
    write_barrier(state, table, key);
    write_barrier(state, table, value);
}

/// For a key that can only be in the hash part.
LUAPP_INLINE bool overwrite_hashed(State& state, Table* table, Value key, Value value) {
    HashPart::Entry* entry = table->hash != nullptr ? find_entry(*table->hash, key) : nullptr;
    if (entry == nullptr) return false;
    overwrite(*table->hash, *entry, value);
    write_barrier(state, table, value);
    return true;
}

}  // namespace

Table* new_table(State& state, const Shape* shape, std::size_t list_size, std::size_t other_keys) {
    Table* table = make_empty(state, shape, nullptr);
    reserve(state, table, list_size, other_keys);
    return table;
}

void reserve(State& state, Table* table, std::size_t list_size, std::size_t other_keys) {
    if (list_size != 0) ArrayStorage{table}.reserve(state, list_size);
    if (other_keys != 0) rebuild_hash_part(state, table, other_keys);
}

Value find_element(Table* table, Integer key) {
    if (!table->array.is_plain()) {
        const ArrayStorage array{table};
        if (Value value; table->array.try_get(key, value, unboxed::all)) return value;
        if (Ring* ring = array.ring(); ring != nullptr && ring->covers(key)) return ring->get(key);
        if (array.covers(key)) return array.get(key);
    }
    if (table->hash == nullptr) return nil;
    return value_at(find_hashed(table, integer(key), hash_of_bits(*table->hash, bits_of(key))));
}

Value raw_get(Table* table, Value key) {
    if (key.is_string() && key.string()->is_short()) return value_at(find_field(table, key.string()));
    if (key.is_real() && is_integral(key.real())) key = integer(static_cast<Integer>(key.real()));
    if (key.is_integer()) return element(table, key.integer());
    const HashPart::Entry* entry = table->hash != nullptr ? find_entry(*table->hash, key) : nullptr;
    return entry != nullptr ? load(entry->value) : nil;
}

Value raw_get(State& state, Table* table, std::string_view key) {
    return raw_get(table, string_value(state, key));
}

void add_field(State& state, Table* table, String* key, Value value) {
    if (value.is_nil()) return;
    if (is_full(table->hash)) rebuild_hash_part(state, table, 1);
    add_entry(*table->hash, value_of(key), key->hash, value);
    table->events |= set_of(key->event);
    write_barrier(state, table, value_of(key));
    write_barrier(state, table, value);
    if (LUAPP_UNLIKELY(table->flags & Object::watched)) note_watched_store(state, table, key, value);
}

void raw_set_field(State& state, Table* table, String* key, Value value) {
    Value* place = find_field(table, key);
    place != nullptr ? store_field(state, table, *place, key, value) : add_field(state, table, key, value);
}

void raw_set(State& state, Table* table, Integer key, Value value) {
    if (value.is_nil() || !try_store_element(state, table, key, value, unboxed::all))
        set_integer_key(state, table, key, value);
}

void raw_set(State& state, Table* table, Value key, Value value) {
    if (key.is_integer()) return raw_set(state, table, key.integer(), value);
    if (key.is_string() && key.string()->is_short()) return raw_set_field(state, table, key.string(), value);
    if (key.is_real()) {
        if (is_integral(key.real())) return raw_set(state, table, static_cast<Integer>(key.real()), value);
        if (__builtin_isnan(key.real())) raise_here(state, "table index is NaN");
    }
    if (key.is_nil()) raise_here(state, "table index is nil");
    if (overwrite_hashed(state, table, key, value) || value.is_nil()) return;
    if (is_full(table->hash)) rebuild_hash_part(state, table, 1);
    add_key(state, table, key, value);
}

void raw_set(State& state, Table* table, std::string_view key, Value value) {
    raw_set(state, table, string_value(state, key), value);
}

}  // namespace luapp::rt
