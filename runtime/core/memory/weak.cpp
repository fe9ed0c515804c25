// Weak values, and weak keys as ephemerons: such a key keeps its value alive, but not the reverse.
#include "core/memory/weak.hpp"

#include <cstring>

#include "core/tables/array_storage.hpp"
#include "core/tables/metatable.hpp"
#include "core/tables/table.hpp"

namespace luapp::rt {
namespace {

std::span<HashPart::Entry> entries_of(Table* table) {
    return table->hash != nullptr ? used_entries(*table->hash) : std::span<HashPart::Entry>{};
}

void await_keys(Marker& marker, Table* table) {
    Ephemerons& ephemerons = marker.state().collector.ephemerons;
    const bool may_wait = marker.state().dialect.has_ephemerons();
    for (const HashPart::Entry& entry : entries_of(table)) {
        if (entry.value.is_nil()) continue;
        // Without memory to wait for the key, the value is strong this once.
        const bool waits = may_wait && marker.is_dead(entry.key()) && entry.value.is_object() &&
                           !marker.is_marked(entry.value.object()) &&
                           ephemerons.await(entry.key().object(), entry.value.object());
        if (!waits) marker.mark(entry.value);
    }
}

/// Setting a cleared key again has no barrier for the key.
void mark_keys_with_values(Marker& marker, Table* table) {
    for (const HashPart::Entry& entry : entries_of(table)) {
        if (!entry.value.is_nil()) marker.mark(entry.key());
    }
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
    if (!weak.has_weak_keys && !weak.has_weak_values) return false;
    if (marker.job() == Marker::Job::verify) return true;
    // Without memory to list the table, it is strong this once.
    if (marker.is_in_cycle() && marker.job() != Marker::Job::finish && !marker.list({table, true}))
        return false;
    if (marker.job() != Marker::Job::slice && !state.collector.weak_tables.push(weak)) return false;

    const std::span<Value> elements = ArrayStorage{table}.references();
    marker.count_work(elements.size() + 2 * entries_of(table).size());
    if (!weak.has_weak_values) {
        marker.mark({table->slots(), table->shape->size});
        marker.mark(elements);
    }
    for (HashPart::Entry& entry : entries_of(table)) {
        if (entry.value.is_nil()) {
            marker.note_cleared_key(table, entry.key());
        } else if (!weak.has_weak_keys) {
            marker.mark(entry.key());
        }
    }
    return true;
}

void finish_marking(Marker& marker, std::size_t first) {
    Collector& collector = marker.state().collector;
    const auto mark = [&](Object* value) { marker.mark(value); };
    for (std::size_t next = first;;) {
        marker.drain();
        if (collector.ephemerons.release_woken(mark)) continue;
        if (next == collector.weak_tables.size()) return;
        if (const WeakTable weak = collector.weak_tables[next++]; !weak.has_weak_values)
            await_keys(marker, weak.table);
    }
}

void revisit_listed(Marker& marker) {
    Collector& collector = marker.state().collector;
    for (const ListedTable listed : collector.listed) {
        listed.table->flags &= ~Object::listed;
        if (!marker.is_marked(listed.table)) continue;
        if (listed.is_weak || !collector.with_cleared_keys.push(listed.table)) {
            marker.trace(listed.table);
        } else {
            mark_keys_with_values(marker, listed.table);
        }
    }
    collector.listed.clear();
}

void clear_dead_values(Marker& marker, std::size_t first) {
    for (const WeakTable& weak : marker.state().collector.weak_tables.from(first)) {
        if (!weak.has_weak_values) continue;
        Table* table = weak.table;
        for (Value& slot : std::span{table->slots(), table->shape->size}) clear_if_dead(marker, slot);
        const ArrayStorage array{table};
        for (Value& element : array.references()) clear_if_dead(marker, element);
        array.note_cleared();
        for (HashPart::Entry& entry : entries_of(table)) clear_if_dead(marker, entry.value);
    }
}

void clear_dead_keys(Marker& marker) {
    for (const WeakTable& weak : marker.state().collector.weak_tables) {
        if (!weak.has_weak_keys) continue;
        for (HashPart::Entry& entry : entries_of(weak.table)) {
            if (!entry.value.is_nil() && marker.is_dead(entry.key())) entry.value = nil;
        }
    }
}

void drop_cleared_keys(Marker& marker) {
    const auto drop_from = [&](HashPart& hash) {
        for (HashPart::Entry& entry : used_entries(hash)) {
            const Value key = entry.key();
            if (!entry.value.is_nil() || !key.is_object() || entry.key_tag == dead_key_tag) continue;
            if (!marker.is_marked(key.object())) entry.key_tag = dead_key_tag;
        }
    };
    Collector& collector = marker.state().collector;
    for (Table* table : collector.with_cleared_keys) {
        if (table->hash != nullptr) drop_from(*table->hash);
    }
    collector.with_cleared_keys.clear();
    for (const WeakTable& weak : collector.weak_tables) {
        if (weak.has_weak_keys && weak.table->hash != nullptr) drop_from(*weak.table->hash);
    }
}

}  // namespace luapp::rt
