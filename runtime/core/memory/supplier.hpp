// Where the heap's memory comes from: the system, or the allocator that a host gave to the C API.
#pragma once

#include <algorithm>
#include <cstdlib>

namespace luapp::rt {

struct Supplier {
    /// As `lua_Alloc`.
    using Function = void* (*)(void* data, void* block, std::size_t old_size, std::size_t new_size);

    Function function = nullptr;
    void* data = nullptr;
    /// How much the host has supplied, and the total that it last refused.
    std::size_t supplied = 0;
    std::size_t refused_at = ~std::size_t{0};

    bool is_hosts() const { return function != nullptr; }

    /// As `realloc`.
    void* resize(void* block, std::size_t old_size, std::size_t new_size) {
        if (!is_hosts()) return std::realloc(block, new_size);
        void* resized = function(data, block, old_size, new_size);
        if (resized == nullptr) {
            refused_at = supplied + new_size - old_size;
            return nullptr;
        }
        supplied += new_size - std::min(old_size, supplied);
        if (supplied >= refused_at) refused_at = ~std::size_t{0};
        return resized;
    }

    void release(void* block, std::size_t size) {
        if (!is_hosts() || block == nullptr) return std::free(block);
        function(data, block, size, 0);
        // A host may have set its allocator late.
        supplied -= std::min(size, supplied);
    }
};

}  // namespace luapp::rt
