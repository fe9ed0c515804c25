// Memory straight from the system: zeroed, and taking no room until it is touched.
#pragma once

#include <sys/mman.h>
#include <sys/resource.h>

#include <cstddef>

#include "core/checks.hpp"

namespace luapp::rt {

/// Null when there is none.
inline char* map_memory(std::size_t size) {
    void* memory = mmap(nullptr, size, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    return memory != MAP_FAILED ? static_cast<char*>(memory) : nullptr;
}

inline void unmap_memory(void* memory, std::size_t size) {
    if (size == 0) return;
    unpoison(memory, size);
    munmap(memory, size);
}

/// As `ulimit -v` sets it; all ones for none.
inline std::size_t address_space_limit() {
    rlimit limit{};
    return getrlimit(RLIMIT_AS, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY ? limit.rlim_cur
                                                                                : ~std::size_t{0};
}

}  // namespace luapp::rt
