// A table as the table library sees it: indexed by integers, through its events if it has any and the
// dialect minds them.
#pragma once

#include "core/tables/metatable.hpp"
#include "core/tables/table.hpp"
#include "lib/arguments.hpp"

namespace luapp::rt {

inline constexpr EventSet for_reading = set_of(Event::index);
inline constexpr EventSet for_writing = set_of(Event::newindex) | set_of(Event::usedindex);
inline constexpr EventSet for_measuring = set_of(Event::len);

/// Null unless `value` is a table that handles none of `events`, so that raw access gives the same results.
inline Table* as_plain_table(Value value, EventSet events) {
    if (!value.is_table()) return nullptr;
    const Table* metatable = value.table()->metatable;
    return metatable == nullptr || (metatable->events & events) == 0 ? value.table() : nullptr;
}

/// The argument must be a table, or have the events of those uses.
Value check_sequence(const Call& call, std::size_t position, EventSet uses);

// These are safepoints.

Integer length_of_sequence(State& state, Value sequence);

inline Value get_element(State& state, Value sequence, Integer index) {
    if (sequence.is_table()) {
        const Value value = element(sequence.table(), index, unboxed::all);
        if (LUAPP_LIKELY(!value.is_nil()) || state.dialect.table_library_is_raw()) return value;
    }
    return get_index(state, sequence, integer(index));
}

inline void set_element(State& state, Value sequence, Integer index, Value value) {
    Table* table = as_plain_table(sequence, for_writing);
    if (table == nullptr && state.dialect.table_library_is_raw()) table = sequence.table();
    if (table == nullptr) return set_index(state, sequence, integer(index), value);
    if (value.is_nil() || !try_store_element(state, table, index, value, unboxed::all))
        raw_set(state, table, index, value);
}

}  // namespace luapp::rt
