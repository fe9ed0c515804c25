// Raw lookups in tables. A place that one returns may hold nil, or be null. Integer keys have no places, as
// their values may be unboxed.
#pragma once

#include <luapp/context.hpp>

namespace luapp::rt {

/// Spreads every bit of `bits` over the result.
LUAPP_INLINE std::uint64_t mix(std::uint64_t bits, std::uint64_t seed) {
    __extension__ using Wide = unsigned __int128;
    const Wide product = static_cast<Wide>(bits ^ seed) * 0x9E3779B97F4A7C15U;
    return static_cast<std::uint64_t>(product >> 64) ^ static_cast<std::uint64_t>(product);
}

/// For every key but a string. Only the bits above the mask are scrambled, so keys that are near each other
/// stay so, and cannot collide.
LUAPP_INLINE std::uint32_t hash_of_bits(const HashPart& hash, std::uint64_t bits) {
    return static_cast<std::uint32_t>(mix(bits | hash.mask, hash.seed) + bits);
}

LUAPP_INLINE HashPart::Entry* find_entry(HashPart& hash, Value key, std::uint32_t key_hash) {
    for (std::uint32_t link = hash.buckets()[key_hash & hash.mask]; link != 0;) {
        HashPart::Entry& entry = hash.entries()[link - 1];
        if (entry.has_key(key)) return &entry;
        link = entry.next;
    }
    return nullptr;
}

LUAPP_INLINE Value* find_hashed(Table* table, Value key, std::uint32_t key_hash) {
    HashPart::Entry* entry = find_entry(*table->hash, key, key_hash);
    return entry != nullptr ? &entry->value : nullptr;
}

LUAPP_INLINE Value* find_slot(Table* table, const String* key) {
    const Shape& shape = *table->shape;
    for (std::uint8_t code = key->field_code;; ++code) {
        const std::size_t position = shape.positions[code];
        if (shape.keys[position] == key) return &table->slots()[position - 1];
        if (position == 0) return nullptr;
    }
}

/// `key` is short.
LUAPP_INLINE Value* find_field(Table* table, const String* key) {
    if (Value* slot = find_slot(table, key)) return slot;
    return table->hash != nullptr ? find_hashed(table, value_of(key), key->hash) : nullptr;
}

/// For a key that `ArrayPart::has_boxed` has refused.
[[gnu::pure]] Value find_element(Table* table, Integer key);

LUAPP_INLINE Value element(Table* table, Integer key, UnboxedSet expected = unboxed::none) {
    Value value;
    return table->array.try_get(key, value, expected) ? value : find_element(table, key);
}

/// A raw store of a value that is not nil, if that takes no more than replacing or appending an element.
LUAPP_INLINE bool try_store_element(Context& context, Table* table, Integer key, Value value,
                                    UnboxedSet expected) {
    const auto may_append = [table]() LUAPP_INLINE_LAMBDA { return !table->has_hashed_list_keys(); };
    if (!table->array.try_set(key, value, expected, may_append)) return false;
    write_barrier(context, table, value);
    return true;
}

/// Null unless `key` is where it was last found as a global.
LUAPP_INLINE Value* find_cached_global(Table* table, const String* key) {
    HashPart* hash = table->hash;
    if (LUAPP_UNLIKELY(hash == nullptr || key->cached_entry >= hash->used)) return nullptr;
    HashPart::Entry& entry = hash->entries()[key->cached_entry];
    return LUAPP_LIKELY(entry.has_key(value_of(key))) ? &entry.value : nullptr;
}

[[gnu::pure]] Value raw_get(Table* table, Value key);

LUAPP_INLINE Value value_at(const Value* place) { return place != nullptr ? load(*place) : nil; }

[[gnu::pure]] bool equal_but_not_identical(Value a, Value b);

LUAPP_INLINE bool raw_equal(Value a, Value b) {
    if (a.tag != b.tag) return a.is_number() && b.is_number() && equal_but_not_identical(a, b);
    if (a.is_real()) return a.real() == b.real();
    return a.bits == b.bits || (a.is_string() && !a.string()->is_short() && equal_but_not_identical(a, b));
}

}  // namespace luapp::rt
