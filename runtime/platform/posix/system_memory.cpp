#include "platform/system_memory.hpp"

#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

#include <cstdint>
#include <cstdlib>

#ifdef __GLIBC__
#include <malloc.h>
#endif

#include "support/checks.hpp"

namespace luapp::rt {
namespace {

/// It replaces the mapping at `place`, unless that is null.
char* map_at(void* place, std::size_t size) {
    const int flags = MAP_PRIVATE | MAP_ANONYMOUS | (place != nullptr ? MAP_FIXED : 0);
    void* memory = mmap(place, size, PROT_READ | PROT_WRITE, flags, -1, 0);
    return memory != MAP_FAILED ? static_cast<char*>(memory) : nullptr;
}

}  // namespace

char* map_memory(std::size_t size) { return map_at(nullptr, size); }

char* map_aligned_memory(std::size_t size) {
    char* wide = map_memory(2 * size);
    if (wide == nullptr) return nullptr;
    // The upper part is kept: Linux maps downwards, so one after another they join into one mapping.
    const std::size_t lead = size - reinterpret_cast<std::uintptr_t>(wide) % size;
    unmap_memory(wide, lead);
    if (lead < size) unmap_memory(wide + lead + size, size - lead);
    return wide + lead;
}

void unmap_memory(void* memory, std::size_t size) {
    if (size == 0) return;
    unpoison(memory, size);
    munmap(memory, size);
}

#ifdef __linux__
char* remap_memory(void* memory, std::size_t size, std::size_t new_size, std::size_t kept) {
    if (size == 0) return map_memory(new_size);
    void* moved = mremap(memory, size, new_size, MREMAP_MAYMOVE);
    if (moved != MAP_FAILED && kept != 0) return static_cast<char*>(moved);
    // Mapping it afresh drops the pages that were touched, and tells the sanitizers of the move.
    return moved == MAP_FAILED ? nullptr : map_at(moved, new_size);
}

/// Covers whole pages, as advice for a part of a mapping would split it, and keep `realloc` from moving it.
void prefer_huge_pages(void* memory, std::size_t size) {
    const std::size_t lead =
        reinterpret_cast<std::uintptr_t>(memory) % static_cast<std::size_t>(getpagesize());
    madvise(static_cast<char*>(memory) - lead, lead + size, MADV_HUGEPAGE);
}

void avoid_huge_pages(void* mapping, std::size_t size) { madvise(mapping, size, MADV_NOHUGEPAGE); }
#else
char* remap_memory(void* memory, std::size_t size, std::size_t new_size, std::size_t kept) {
    return copy_to_new_mapping(memory, size, new_size, kept);
}

void prefer_huge_pages(void* /*memory*/, std::size_t /*size*/) {}
void avoid_huge_pages(void* /*mapping*/, std::size_t /*size*/) {}
#endif

void forbid_first_page(void* mapping) {
    mprotect(mapping, static_cast<std::size_t>(getpagesize()), PROT_NONE);
}

/// glibc keeps as much free memory as twice the largest block that it has seen freed. `mallopt` would end
/// that adjustment for good, and for the host too.
void accustom_malloc() {
    void* volatile block = std::malloc(std::size_t{2} << 20);
    std::free(block);
}

void trim_malloc() {
#ifdef __GLIBC__
    malloc_trim(0);
#endif
}

std::size_t address_space_limit() {
    rlimit limit{};
    return getrlimit(RLIMIT_AS, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY ? limit.rlim_cur
                                                                                : ~std::size_t{0};
}

}  // namespace luapp::rt
