// The slow paths of `write_barrier`.
#include "core/tables/array_storage.hpp"
#include "core/tables/table.hpp"

#include <luapp/lookup.hpp>

namespace luapp::rt {
namespace {

/// A smaller table is quickly traced whole.
constexpr std::size_t min_large_size = is_stressed ? 8 : 64;
/// Once a table has had a store for each this many of its values, tracing it whole costs little for each.
constexpr std::size_t values_per_remembered_store = 8;

std::size_t size_of(Table* table) {
    return ArrayStorage{table}.references().size() + (table->hash != nullptr ? table->hash->used : 0);
}

}  // namespace

void remember(Context& context, Object* old) {
    Collector& collector = state_of(context).collector;
    old->needs_barrier = false;
    if (!collector.remembered.push(old)) collector.needs_full_collection = true;
}

void remember_store(Context& context, Object* old, Object* stored) {
    State& state = state_of(context);
    Collector& collector = state.collector;
    const std::size_t size = old->kind == Kind::table ? size_of(static_cast<Table*>(old)) : 0;
    if (size < min_large_size) return remember(context, old);
    StoreCount& stores =
        collector.store_counts[mix(reinterpret_cast<std::uintptr_t>(old), 0) % collector.store_counts.size()];
    if (stores.table != old || stores.since != collector.collection_count)
        stores = {old, 0, collector.collection_count};
    if (++stores.count > size / values_per_remembered_store) return remember(context, old);
    if ((stored->mark & collector.epoch) != 0) return;
    if (!collector.remembered_stores.push({old, stored})) return remember(context, old);
    charge_external(state, sizeof(RememberedStore));
}

void note_rearranged(State& state, Table* table) {
    if (state.collector.partly_traced == table) write_barrier(state, table);
}

}  // namespace luapp::rt
