// Keeping `LookupCache`s true.
//
// A cache points at the place where a chain of `__index` tables holds a key, so it sees new values by itself.
// The tables of the chain are watched for all else: a key that appears, a new `__index` or metatable. Any of
// these, and any collection, empties the caches that have been filled; a hash part that moves, those that
// point into it.
#pragma once

#include <array>
#include <bitset>
#include <span>

#include <luapp/context.hpp>

namespace luapp::rt {

struct State;

struct LookupCaches {
    std::array<LookupCache*, 2048> filled;
    std::size_t filled_count = 0;
    /// By hash, the keys that caches may be about.
    std::bitset<1024> keys;
    /// Weak: for a table, the shared metatable that has it as `__index`.
    Table* shared_metatables = nullptr;
};

void forget_lookups(State& state);
/// The entries of a watched table are about to move.
void forget_lookups_into(State& state, std::span<const HashPart::Entry> entries);
/// A watched table has a new value under `key`.
void forget_lookups_of(State& state, const String* key);
/// Points `cache` at `place` until the lookups are forgotten.
void fill_cache(State& state, LookupCache& cache, const Table* table, const void* place);

}  // namespace luapp::rt
