// A growable array for the runtime, which cannot use the standard containers: they throw, and need libstdc++.
#pragma once

#include <cstdlib>
#include <span>
#include <type_traits>

namespace luapp::rt {

/// Has no destructor, as errors run none: its owner calls `release`.
template <typename Item>
class Vector {
    static_assert(std::is_trivially_copyable_v<Item>);

public:
    /// False when there is no memory.
    [[nodiscard]] bool reserve(std::size_t wanted) { return wanted <= capacity_ || grow(wanted); }
    [[nodiscard]] bool push(const Item& item) {
        if (!reserve(size_ + 1)) return false;
        push_reserved(item);
        return true;
    }
    void push_reserved(const Item& item) { items_[size_++] = item; }
    Item pop() { return items_[--size_]; }
    void truncate(std::size_t size) { size_ = size; }
    /// The caller fills in the new items, or they are what was last there.
    void extend_reserved(std::size_t count) { size_ += count; }
    void clear() { size_ = 0; }
    void release() {
        std::free(items_);
        *this = {};
    }

    std::size_t size() const { return size_; }
    std::size_t capacity() const { return capacity_; }
    bool empty() const { return size_ == 0; }
    Item* begin() const { return items_; }
    Item* end() const { return items_ + size_; }
    Item& operator[](std::size_t index) const { return items_[index]; }
    Item& back() const { return items_[size_ - 1]; }
    std::span<Item> from(std::size_t index) const { return {items_ + index, size_ - index}; }

private:
    [[gnu::noinline]] bool grow(std::size_t wanted) {
        const std::size_t capacity = wanted > 2 * capacity_ ? wanted + 3 : 2 * capacity_;
        void* moved = std::realloc(items_, capacity * sizeof(Item));  // NOLINT(bugprone-sizeof-expression)
        if (moved == nullptr) return false;
        items_ = static_cast<Item*>(moved);
        capacity_ = capacity;
        return true;
    }

    Item* items_ = nullptr;
    std::size_t size_ = 0;
    std::size_t capacity_ = 0;
};

}  // namespace luapp::rt
