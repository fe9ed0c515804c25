#include "core/tables/lookup_caches.hpp"

#include "core/state.hpp"

namespace luapp::rt {

void forget_lookups(State& state) {
    LookupCaches& caches = state.lookup_caches;
    if (caches.filled_count == 0) return;
    for (LookupCache* cache : std::span{caches.filled.data(), caches.filled_count}) *cache = {};
    caches.filled_count = 0;
    caches.keys.reset();
}

void forget_lookups_into(State& state, std::span<const HashPart::Entry> entries) {
    if (entries.empty()) return;
    LookupCaches& caches = state.lookup_caches;
    for (std::size_t index = caches.filled_count; index-- > 0;) {
        LookupCache& cache = *caches.filled[index];
        const std::uintptr_t offset = reinterpret_cast<std::uintptr_t>(&cache.place()) -
                                      reinterpret_cast<std::uintptr_t>(entries.data());
        if (offset >= entries.size_bytes()) continue;
        cache = {};
        caches.filled[index] = caches.filled[--caches.filled_count];
    }
}

void forget_lookups_of(State& state, const String* key) {
    const LookupCaches& caches = state.lookup_caches;
    if (key->event == Event::index || caches.keys[key->hash % caches.keys.size()]) forget_lookups(state);
}

void fill_cache(State& state, LookupCache& cache, const Table* table, const void* place) {
    LookupCaches& caches = state.lookup_caches;
    if (cache.table == nullptr) {
        if (caches.filled_count == caches.filled.size()) forget_lookups(state);
        caches.filled[caches.filled_count++] = &cache;
    }
    cache = {table, reinterpret_cast<std::uintptr_t>(place) - reinterpret_cast<std::uintptr_t>(&cache)};
}

}  // namespace luapp::rt
