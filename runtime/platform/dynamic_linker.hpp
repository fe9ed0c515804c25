// Loading shared objects. A static executable must not refer to any of this.
#pragma once

#include <cstdint>

namespace luapp::rt {

/// Whether shared objects that are loaded later can use the symbols of this one.
enum class SymbolScope : std::uint8_t { local, global };

// These two return null on failure.
void* open_shared_object(const char* path, SymbolScope scope);
void* find_shared_symbol(void* shared_object, const char* name);
/// Why one of them has just failed.
const char* dynamic_linker_error();

void close_shared_object(void* shared_object);

}  // namespace luapp::rt
