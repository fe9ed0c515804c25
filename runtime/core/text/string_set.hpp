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
};

/// The one string with this text, which is short.
String* intern(State& state, std::string_view text);

void create_string_set(State& state);
void forget_dead_strings(State& state, Generation generation);
void release_string_set(StringSet& set);

}  // namespace luapp::rt
