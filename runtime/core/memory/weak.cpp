// Weak values, and weak keys as ephemerons: such a key keeps its value alive, but not the reverse.
#include "core/memory/weak.hpp"

#include <cstring>

#include "core/tables/metatable.hpp"
#include "core/tables/table.hpp"

namespace luapp::rt {
namespace {

std::span<HashPart::Entry> entries_of(Table* table) {
    return table->hash != nullptr ? used_entries(*table->hash) : std::span<HashPart::Entry>{};
}

/// Follows each value at once, so that a chain of keys that runs in the direction of the pass takes one pass.
bool mark_values_of_live_keys(Marker& marker, Table* table, bool backwards) {
    const auto entries = entries_of(table);
    bool has_found = false;
    for (std::size_t step = 0; step < entries.size(); ++step) {
        const HashPart::Entry& entry = entries[backwards ? entries.size() - 1 - step : step];
        if (entry.value.is_nil() || marker.is_dead(entry.key())) continue;
        if (!entry.value.is_object() || marker.is_marked(entry.value.object())) continue;
        marker.mark(entry.value);
        marker.drain();
        has_found = true;
    }
    return has_found;
}

void clear_if_dead(Marker& marker, Value& place) {
    if (marker.is_dead(place)) place = nil;
}

}  // namespace

bool trace_if_weak(Marker& marker, Table* table) {
    State& state = marker.state();
    const Value mode = handler_in(state, table->metatable, Event::mode);
    if (!mode.is_string()) return false;
    const char* letters = mode.string()->data();
    const WeakTable weak{table, std::strchr(letters, 'k') != nullptr, std::strchr(letters, 'v') != nullptr};
    // Without memory to list the table, it is strong this once.
    if (!(weak.has_weak_keys || weak.has_weak_values) || !state.collector.weak_tables.push(weak))
        return false;

    marker.count_work(table->array_size + 2 * entries_of(table).size());
    if (!weak.has_weak_values) {
        marker.mark({table->slots(), table->shape->size});
        marker.mark({table->array, table->array_size});
    }
    for (HashPart::Entry& entry : entries_of(table)) {
        if (entry.value.is_nil()) {
            let_key_die(entry);
        } else if (!weak.has_weak_keys) {
            marker.mark(entry.key());
        }
    }
    return true;
}

void finish_marking(Marker& marker) {
    marker.drain();
    const Vector<WeakTable>& tables = marker.state().collector.weak_tables;
    bool has_found = true;
    for (bool backwards = false; has_found; backwards = !backwards) {
        has_found = false;
        // NOLINTNEXTLINE(modernize-loop-convert): marking lists more tables.
        for (std::size_t index = 0; index < tables.size(); ++index) {
            const WeakTable weak = tables[index];
            if (!weak.has_weak_values) has_found |= mark_values_of_live_keys(marker, weak.table, backwards);
        }
    }
}

void clear_dead_values(Marker& marker, std::size_t first) {
    for (const WeakTable& weak : marker.state().collector.weak_tables.from(first)) {
        if (!weak.has_weak_values) continue;
        Table* table = weak.table;
        for (Value& slot : std::span{table->slots(), table->shape->size}) clear_if_dead(marker, slot);
        for (Value& element : std::span{table->array, table->array_size}) clear_if_dead(marker, element);
        trim_array(table);
        for (HashPart::Entry& entry : entries_of(table)) {
            clear_if_dead(marker, entry.value);
            if (entry.value.is_nil()) let_key_die(entry);
        }
    }
}

void clear_dead_keys(Marker& marker) {
    for (const WeakTable& weak : marker.state().collector.weak_tables) {
        if (!weak.has_weak_keys) continue;
        for (HashPart::Entry& entry : entries_of(weak.table)) {
            if (entry.value.is_nil() || !marker.is_dead(entry.key())) continue;
            entry.value = nil;
            let_key_die(entry);
        }
    }
}

}  // namespace luapp::rt
