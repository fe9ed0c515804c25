// Memory straight from the system: zeroed, and taking no room until it is touched.
#pragma once

#include <cstddef>

namespace luapp::rt {

/// Null when there is none. It replaces the mapping at `place`, if that is given.
char* map_memory(std::size_t size, void* place = nullptr);
void unmap_memory(void* memory, std::size_t size);

/// A larger mapping, with the first `kept` bytes, in place of `memory`, which stays if there is no room. The
/// two never take address space at once.
char* remap_memory(void* memory, std::size_t size, std::size_t new_size, std::size_t kept);

void prefer_huge_pages(void* memory, std::size_t size);
void avoid_huge_pages(void* mapping, std::size_t size);
/// Touching it then ends the process.
void forbid_first_page(void* mapping);

/// Keeps `malloc` from shrinking its heap at every young collection, only to fault it in again.
void accustom_malloc();
/// Gives its free memory back to the system.
void trim_malloc();

/// As `ulimit -v` sets it; all ones for none.
std::size_t address_space_limit();

}  // namespace luapp::rt
