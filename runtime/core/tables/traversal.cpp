// Going through a table: the array part, the slots, and then the hash part.
#include <luapp/numbers.hpp>

#include "core/control/error.hpp"
#include "core/tables/hash_part.hpp"

namespace luapp::rt {
namespace {

// A cursor's upper half says which part it is in, so it stays valid when the array part shrinks.
constexpr std::size_t first_slot = std::size_t{1} << 32;
constexpr std::size_t first_entry = std::size_t{2} << 32;

/// An entry whose key was removed during the traversal, and then let go by the collector.
HashPart::Entry* find_dead_entry(HashPart& hash, Value key) {
    if (!key.is_object()) return nullptr;
    return find_entry(hash, {key.bits, static_cast<Tag>(dead_key_tag)}, hash_of_key(hash, key));
}

}  // namespace

bool next_pair(Table* table, Cursor& cursor, Value& key, Value& value) {
    auto position = static_cast<std::size_t>(cursor);
    const auto found = [&](std::size_t next, Value found_key, const Value& place) {
        cursor = static_cast<Cursor>(next);
        store(value, load(place));
        store(key, found_key);
        return true;
    };
    for (; position < table->array_size; ++position) {
        const Value& element = table->array[position];
        if (!element.is_nil())
            return found(position + 1, integer(static_cast<Integer>(position + 1)), element);
    }
    if (position < first_entry) {
        const Shape& shape = *table->shape;
        for (std::size_t slot = position < first_slot ? 0 : position - first_slot; slot < shape.size;
             ++slot) {
            const Value& place = table->slots()[slot];
            if (!place.is_nil()) return found(first_slot + slot + 1, value_of(shape.keys[slot + 1]), place);
        }
        position = first_entry;
    }
    if (HashPart* hash = table->hash) {
        for (std::size_t index = position - first_entry; index < hash->used; ++index) {
            const HashPart::Entry& entry = hash->entries()[index];
            if (!entry.value.is_nil()) return found(first_entry + index + 1, entry.key(), entry.value);
        }
    }
    return false;
}

Cursor cursor_after(State& state, Table* table, Value key) {
    if (key.is_nil()) return Cursor{};
    if (key.is_real() && is_integral(key.real())) key = integer(static_cast<Integer>(key.real()));
    if (key.is_integer() && table->array_covers(key.integer())) return static_cast<Cursor>(key.integer());
    if (const Value* slot = key.is_string() ? find_slot(table, key.string()) : nullptr) {
        return static_cast<Cursor>(first_slot + static_cast<std::size_t>(slot - table->slots()) + 1);
    }
    if (HashPart* hash = table->hash) {
        const HashPart::Entry* entry = find_entry(*hash, key);
        if (entry == nullptr) entry = find_dead_entry(*hash, key);
        if (entry != nullptr) {
            return static_cast<Cursor>(first_entry + static_cast<std::size_t>(entry - hash->entries()) + 1);
        }
    }
    // The array part has been trimmed since the traversal was at this key.
    if (key.is_integer() && key.bits - 1 < table->array_capacity) return static_cast<Cursor>(first_slot);
    raise_here(state, "invalid key to 'next'");
}

}  // namespace luapp::rt
