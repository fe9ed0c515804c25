// The slow paths of `write_barrier`.
#include "core/tables/array_storage.hpp"
#include "core/tables/table.hpp"

namespace luapp::rt {
namespace {

/// A smaller table is quickly traced whole.
constexpr std::size_t min_large_part = is_stressed ? max_small_size + 1 : std::size_t{32} << 10;
/// Once a table has had a store for each this many of its bytes, tracing it whole costs little for each.
constexpr std::size_t bytes_per_remembered_store = 256;

LargeBlock* large_part_of(Table* table) {
    if (const std::span<std::byte> block = ArrayStorage{table}.block(); block.size() >= min_large_part)
        return &LargeBlock::of(block.data());
    const bool has_large_hash_part =
        table->hash != nullptr && hash_part_size(table->hash->capacity()) >= min_large_part;
    return has_large_hash_part ? &LargeBlock::of(table->hash) : nullptr;
}

}  // namespace

void remember(Context& context, Object* old) {
    Collector& collector = state_of(context).collector;
    old->needs_barrier = false;
    if (!collector.remembered.push(old)) collector.needs_full_collection = true;
}

void remember_store(Context& context, Object* old, Object* stored) {
    Collector& collector = state_of(context).collector;
    LargeBlock* part = old->kind == Kind::table ? large_part_of(static_cast<Table*>(old)) : nullptr;
    if (part == nullptr) return remember(context, old);
    if (part->counted_since != collector.collection_count) {
        part->counted_since = collector.collection_count;
        part->stores = 0;
    }
    if (++part->stores > part->size / bytes_per_remembered_store) return remember(context, old);
    if (stored->mark != collector.epoch && !collector.remembered_stores.push({old, stored}))
        remember(context, old);
}

void note_rearranged(State& state, Table* table) {
    if (state.collector.partly_traced == table) write_barrier(state, table);
}

}  // namespace luapp::rt
