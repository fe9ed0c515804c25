// The set of interned strings. It does not keep them alive.
#pragma once

#include <string_view>

#include "core/memory/heap.hpp"

namespace luapp::rt {

/// Open addressing with linear probing. Hashes stand apart from the pointers, so a probe touches no string.
struct StringSet {
    /// Zero marks an empty place; a string's hash is never zero.
    std::uint32_t* hashes = nullptr;
    String** strings = nullptr;
    std::size_t mask = 0;
    std::size_t count = 0;
    /// The count at which the set has to grow.
    std::size_t max_count = 0;
    /// Interned since the last collection.
    Vector<String*> young;
    /// While the set is swept: a bit for each `Object::mark` of dead strings, and the places from which on
    /// there may be some.
    std::uint8_t dead_marks = 0;
    std::size_t unswept = 0;
    /// The count before the sweep.
    std::size_t busiest = 0;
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
