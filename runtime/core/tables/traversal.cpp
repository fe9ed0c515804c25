// Going through a table: the array part, the slots, and then the hash part.
#include <luapp/specialised/tables.hpp>

#include "core/control/error.hpp"
#include "core/tables/array_storage.hpp"
#include "core/tables/hash_part.hpp"

namespace luapp::rt {
namespace {

/// A list whose front has this many nils is probably a queue that `next` is asked about again and again.
constexpr std::size_t long_drained_front = 64;

// Each of these gives the position after the next pair of its part, or zero.

Integer next_in_array(ArrayStorage array, Integer position) {
    if (Ring* ring = array.ring()) {
        const Integer key = ring->next_from(ring->first() + position);
        return key <= ring->last() ? key - ring->first() + 1 : 0;
    }
    if (bits_of(position) >= array.size()) return 0;
    const std::size_t key = array.next_from(to_size(position + 1));
    return key <= array.size() ? wrap(key) : 0;
}

LUAPP_INLINE Integer next_in_slots(Table* table, std::size_t index) {
    for (; index < table->shape->size; ++index) {
        if (!table->slots()[index].is_nil()) return first_slot_position + wrap(index) + 1;
    }
    return 0;
}

LUAPP_INLINE Integer next_in_hash_part(HashPart& hash, std::size_t index) {
    const bool is_first = index <= hash.first_live;
    if (is_first) index = hash.first_live;
    while (index < hash.used && hash.entries()[index].value.is_nil()) ++index;
    if (is_first) hash.first_live = static_cast<std::uint32_t>(index);
    return index < hash.used ? first_entry_position + wrap(index) + 1 : 0;
}

LUAPP_INLINE Integer search_from(Table* table, Integer position) {
    if (position < first_slot_position) {
        const bool is_at_end = table->array.is_plain() && !table->array.has_boxed(position + 1);
        if (const Integer next = is_at_end ? 0 : next_in_array(ArrayStorage{table}, position)) return next;
        position = first_slot_position;
    }
    if (position < first_entry_position) {
        if (const Integer next = next_in_slots(table, to_size(position - first_slot_position))) return next;
        position = first_entry_position;
    }
    return table->hash != nullptr ? next_in_hash_part(*table->hash, to_size(position - first_entry_position))
                                  : 0;
}

Integer position_after(State& state, Table* table, Value key) {
    if (key.is_real() && is_integral(key.real())) key = integer(static_cast<Integer>(key.real()));
    const ArrayStorage array{table};
    if (key.is_integer()) {
        if (array.covers(key.integer())) return key.integer();
        if (const Ring* ring = array.ring(); ring != nullptr && ring->covers(key.integer()))
            return key.integer() - ring->first() + 1;
    }
    if (const Value* slot = key.is_string() ? find_slot(table, key.string()) : nullptr)
        return first_slot_position + (slot - table->slots()) + 1;
    if (const HashPart::Entry* entry = table->hash != nullptr ? find_entry(*table->hash, key) : nullptr)
        return first_entry_position + (entry - table->hash->entries()) + 1;
    // The list has been trimmed since the traversal was at this key.
    if (key.is_integer() && key.bits - 1 < array.capacity()) return key.integer();
    raise_here(state, "invalid key to 'next'");
}

void skip_drained_front(State& state, ArrayStorage array) {
    if (array.size() <= long_drained_front) return;
    const std::size_t first = array.next_from(1);
    if (first > long_drained_front) array.note_drained(state, first);
}

}  // namespace

Integer find_next_position(Table* table, Integer position) { return search_from(table, position); }

Integer key_in_array(Table* table, Integer position) {
    const Ring* ring = ArrayStorage{table}.ring();
    return ring != nullptr ? ring->first() + position - 1 : position;
}

Value value_in_array(Table* table, Integer position) {
    return element(table, key_in_array(table, position), unboxed::all);
}

bool next_pair(Table* table, Cursor& cursor, Value& key, Value& value) {
    auto position = static_cast<Integer>(cursor);
    const bool is_at_hand =
        table->array.has_boxed(position + 1) && !table->array.boxed(position + 1).is_nil();
    position = is_at_hand ? position + 1 : search_from(table, position);
    if (position == 0) return false;
    cursor = static_cast<Cursor>(position);
    const Value found = current_value(table, position);
    store(key, current_key(table, position));
    store(value, found);
    return true;
}

bool next_after(State& state, Table* table, Value& key, Value& value) {
    if (key.is_nil()) skip_drained_front(state, ArrayStorage{table});
    auto cursor = static_cast<Cursor>(key.is_nil() ? 0 : position_after(state, table, key));
    return next_pair(table, cursor, key, value);
}

}  // namespace luapp::rt
