// The set of interned strings. It does not keep them alive.
#pragma once

#include <array>
#include <string_view>

#include "core/memory/heap.hpp"

namespace luapp::rt {

/// Open addressing with linear probing. Hashes stand apart from the pointers, so a probe touches no string.
struct StringShard {
    /// Zero marks an empty place; a string's hash is never zero.
    std::uint32_t* hashes = nullptr;
    String** strings = nullptr;
    std::uint32_t mask = 0;
    std::uint32_t count = 0;
    /// The count at which it has to grow.
    std::uint32_t max_count = 0;
    /// While the set is swept, the places from which on there may be dead strings.
    std::uint32_t unswept = 0;
};

/// Each shard grows by itself, so that no pause is long.
struct StringSet {
    static constexpr std::size_t shard_count = 32;

    std::array<StringShard, shard_count> shards;
    /// Interned since the last collection.
    Vector<String*> young;
    /// While the set is swept: the bit that live old strings have in their marks, and the shards that are
    /// left.
    std::uint8_t live_epoch = 0;
    std::size_t unswept_shards = 0;
    /// The mean count of a shard before the sweep.
    std::size_t mean_count = 0;
};

/// The one string with this text, which is short.
String* intern(State& state, std::string_view text);

void create_string_set(State& state);
/// Those that a collection has left unmarked.
void forget_young_strings(State& state);
/// Before the pages are swept, as interning a dead string brings it back. See `sweep`.
void start_sweeping_strings(State& state);
bool sweep_strings(State& state, std::size_t bytes);
void release_string_set(StringSet& set);

}  // namespace luapp::rt
