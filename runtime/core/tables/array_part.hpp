// The array part of a table, for the files that implement tables: which integer keys belong there.
#pragma once

#include "core/tables/table.hpp"

namespace luapp::rt {

/// Only grows.
void reserve_array(State& state, Table* table, std::size_t capacity);

/// Stores a value, which is not nil, under a key beyond `array_size` if the array part should take that.
bool store_past_end(State& state, Table* table, Integer key, Value value);

/// For a full hash part that is to get `key`: moves integer keys into the array part if that would then be
/// more than half full. Returns how many entries the hash part should have room for, or zero if it has stored
/// `value`.
std::size_t adopt_dense_keys(State& state, Table* table, Integer key, Value value);

}  // namespace luapp::rt
