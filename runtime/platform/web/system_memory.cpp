// There is only the heap of `malloc`, which grows and never shrinks.
#include "platform/system_memory.hpp"

#include <malloc.h>
#include <unistd.h>

#include <algorithm>
#include <cstdint>
#include <cstdlib>

namespace luapp::rt {
namespace {

/// What lies beyond the old end of the heap is still zero, and takes no room until it is touched.
char* allocate_zeroed(std::size_t alignment, std::size_t size) {
    const auto old_end = reinterpret_cast<std::uintptr_t>(sbrk(0));
    auto* memory = static_cast<char*>(memalign(alignment, size));
    const auto start = reinterpret_cast<std::uintptr_t>(memory);
    if (memory != nullptr && start < old_end) std::memset(memory, 0, std::min(size, old_end - start));
    return memory;
}

}  // namespace

char* map_memory(std::size_t size) {
    constexpr std::size_t cache_line = 64;
    return allocate_zeroed(cache_line, size);
}

char* map_aligned_memory(std::size_t size) { return allocate_zeroed(size, size); }

void unmap_memory(void* memory, std::size_t /*size*/) { std::free(memory); }

char* remap_memory(void* memory, std::size_t size, std::size_t new_size, std::size_t kept) {
    return copy_to_new_mapping(memory, size, new_size, kept);
}

void prefer_huge_pages(void* /*memory*/, std::size_t /*size*/) {}
void avoid_huge_pages(void* /*mapping*/, std::size_t /*size*/) {}
void forbid_first_page(void* /*mapping*/) {}

void accustom_malloc() {}
void trim_malloc() {}

std::size_t address_space_limit() { return ~std::size_t{0}; }

}  // namespace luapp::rt
