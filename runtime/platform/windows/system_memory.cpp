#include "platform/system_memory.hpp"

#include <windows.h>

#include <cstdint>

namespace luapp::rt {
namespace {

char* map_at(void* place, std::size_t size) {
    return static_cast<char*>(VirtualAlloc(place, size, MEM_RESERVE | MEM_COMMIT, PAGE_READWRITE));
}

}  // namespace

char* map_memory(std::size_t size) { return map_at(nullptr, size); }

/// A mapping cannot be trimmed, so a wide one only finds the place, which another thread may then take.
char* map_aligned_memory(std::size_t size) {
    constexpr int most_attempts = 16;
    for (int attempt = 0; attempt < most_attempts; ++attempt) {
        auto* wide = static_cast<char*>(VirtualAlloc(nullptr, 2 * size, MEM_RESERVE, PAGE_NOACCESS));
        if (wide == nullptr) return nullptr;
        VirtualFree(wide, 0, MEM_RELEASE);
        if (char* memory = map_at(wide + -reinterpret_cast<std::uintptr_t>(wide) % size, size)) return memory;
    }
    return nullptr;
}

void unmap_memory(void* memory, std::size_t size) {
    if (size != 0) VirtualFree(memory, 0, MEM_RELEASE);
}

char* remap_memory(void* memory, std::size_t size, std::size_t new_size, std::size_t kept) {
    return copy_to_new_mapping(memory, size, new_size, kept);
}

void prefer_huge_pages(void* /*memory*/, std::size_t /*size*/) {}
void avoid_huge_pages(void* /*mapping*/, std::size_t /*size*/) {}

void forbid_first_page(void* mapping) {
    DWORD before = 0;
    VirtualProtect(mapping, 1, PAGE_NOACCESS, &before);
}

void accustom_malloc() {}
void trim_malloc() {}

std::size_t address_space_limit() { return ~std::size_t{0}; }

}  // namespace luapp::rt
