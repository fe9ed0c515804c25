// The hash part of a table, for the files that implement tables. Keys here are normalised: never nil or NaN,
// and never a float with an integer's value.
#pragma once

#include "core/tables/table.hpp"

namespace luapp::rt {

std::uint32_t hash_long_string(String* string, std::uint64_t seed);

LUAPP_INLINE std::uint32_t hash_of_key(const HashPart& hash, Value key) {
    if (!key.is_string()) return hash_of_bits(hash, key.bits);
    return LUAPP_LIKELY(key.string()->is_hashed) ? key.string()->hash
                                                 : hash_long_string(key.string(), hash.seed);
}

HashPart::Entry* find_long_string(HashPart& hash, String* key);

LUAPP_INLINE HashPart::Entry* find_entry(HashPart& hash, Value key) {
    if (LUAPP_UNLIKELY(key.is_string() && !key.string()->is_short()))
        return find_long_string(hash, key.string());
    return find_entry(hash, key, hash_of_key(hash, key));
}

inline bool is_full(const HashPart* hash) { return hash == nullptr || hash->used > hash->mask; }

/// The key is new, and there is room.
LUAPP_INLINE void add_entry(HashPart& hash, Value key, std::uint32_t key_hash, Value value) {
    std::uint32_t& bucket = hash.buckets()[key_hash & hash.mask];
    HashPart::Entry& entry = hash.entries()[hash.used];
    store(entry.value, value);
    entry.key_bits = key.bits;
    entry.key_tag = static_cast<std::uint32_t>(key.tag);
    entry.next = bucket;
    bucket = ++hash.used;
    if (key.is_integer() && key.integer() > 0) hash.has_list_keys = true;
}

inline void overwrite(HashPart& hash, HashPart::Entry& entry, Value value) {
    if (!value.is_nil()) note_live_place(hash, entry.value);
    store(entry.value, value);
}

/// Removes the entry so that not even a traversal finds its key, and returns its value.
inline Value take_entry(HashPart::Entry& entry) {
    const Value value = load(entry.value);
    entry = {nil, 0, dead_key_tag, entry.next};
    return value;
}

/// Drops the removed entries, and leaves room for at least `room` more. Raises before it changes anything.
void rebuild_hash_part(State& state, Table* table, std::size_t room);

}  // namespace luapp::rt
