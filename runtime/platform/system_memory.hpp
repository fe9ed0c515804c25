// Memory straight from the system: zeroed, and taking no room until it is touched.
#pragma once

#include <cstddef>
#include <cstring>

namespace luapp::rt {

/// Null when there is none.
char* map_memory(std::size_t size);
/// The same at a multiple of the size, which is a power of two.
char* map_aligned_memory(std::size_t size);
/// Takes the whole of a mapping.
void unmap_memory(void* memory, std::size_t size);

/// A larger mapping, with the first `kept` bytes, in place of `memory`, which stays if there is no room. On
/// Linux the two never take address space at once.
char* remap_memory(void* memory, std::size_t size, std::size_t new_size, std::size_t kept);

/// `remap_memory`, for a system that cannot move pages.
inline char* copy_to_new_mapping(void* memory, std::size_t size, std::size_t new_size, std::size_t kept) {
    char* larger = map_memory(new_size);
    if (larger == nullptr) return nullptr;
    if (kept != 0) std::memcpy(larger, memory, kept);
    unmap_memory(memory, size);
    return larger;
}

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
