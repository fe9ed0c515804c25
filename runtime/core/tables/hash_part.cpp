// Sizing and rebuilding hash parts.
#include "core/tables/hash_part.hpp"

#include <algorithm>
#include <bit>
#include <cstring>

#include "core/control/error.hpp"
#include "core/text/string.hpp"

namespace luapp::rt {
namespace {

/// A table that outgrows one key gets this many places at once.
constexpr std::size_t min_capacity = 4;
constexpr std::size_t max_capacity = max_hashed_capacity;

LUAPP_INLINE void clear_buckets(HashPart& hash) {
    if (hash.capacity() == min_capacity) {
        std::memset(hash.buckets(), 0, min_capacity * sizeof(std::uint32_t));
    } else {
        std::memset(hash.buckets(), 0, hash.capacity() * sizeof(std::uint32_t));
    }
}

/// `entries` may be those of `hash` itself.
void refill(HashPart& hash, std::size_t capacity, std::uint64_t seed,
            std::span<const HashPart::Entry> entries) {
    hash = {static_cast<std::uint32_t>(capacity - 1), 0, seed, 0, 0, false};
    clear_buckets(hash);
    for (const HashPart::Entry& entry : entries) {
        if (!entry.value.is_nil())
            add_entry(hash, entry.key(), hash_of_key(hash, entry.key()), load(entry.value));
    }
}

}  // namespace

std::uint32_t hash_long_string(String* string, std::uint64_t seed) {
    string->is_hashed = true;
    return string->hash = hash_bytes(view(string), seed);
}

HashPart::Entry* find_long_string(HashPart& hash, String* key) {
    const std::uint32_t key_hash = hash_of_key(hash, value_of(key));
    for (std::uint32_t link = hash.buckets()[key_hash & hash.mask]; link != 0;) {
        HashPart::Entry& entry = hash.entries()[link - 1];
        if (entry.key().is_string()) {
            const String* other = entry.key().string();
            if (other == key || (other->hash == key_hash && view(other) == view(key))) return &entry;
        }
        link = entry.next;
    }
    return nullptr;
}

void rebuild_hash_part(State& state, Table* table, std::size_t room) {
    HashPart* old = table->hash;
    const auto entries = old != nullptr ? used_entries(*old) : std::span<HashPart::Entry>{};
    std::size_t live = 0;
    for (const HashPart::Entry& entry : entries) live += static_cast<std::size_t>(!entry.value.is_nil());
    if (room > max_capacity || live + live / 2 + room > max_capacity) raise_here(state, "table overflow");

    if (LUAPP_UNLIKELY(table->flags & Object::watched)) forget_lookups_into(state, entries);
    // The slack keeps a table whose keys come and go from being rebuilt too often.
    const std::size_t wanted = live + std::max(live / 2, room);
    const std::size_t capacity = old == nullptr && wanted <= 2
                                     ? std::max<std::size_t>(wanted, 1)
                                     : std::bit_ceil(std::max(wanted, min_capacity));
    const std::size_t size = hash_part_size(capacity);
    const std::size_t old_size = old != nullptr ? hash_part_size(old->capacity()) : 0;
    if (size == old_size) {
        refill(*old, capacity, state.seed, entries);
    } else if (old_size > max_small_size && size > old_size) {
        table->hash = static_cast<HashPart*>(resize_block(state, old, old_size, size, old_size));
        refill(*table->hash, capacity, state.seed, used_entries(*table->hash));
    } else {
        table->hash = static_cast<HashPart*>(allocate_block(state, size));
        refill(*table->hash, capacity, state.seed, entries);
        discard_block(state, old, old_size);
    }
    write_barrier(state, table);
}

}  // namespace luapp::rt
