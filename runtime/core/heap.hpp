// Memory for objects and for the parts that tables own.
//
// Small blocks are cells in pages of one size class. A page keeps a mark bit for each cell, and marks stay set
// between collections, so a marked cell is an old one. Nothing is swept: allocation runs through the gaps
// between marks. Large blocks come from `malloc` and are kept in a list.
#pragma once

#include <array>

#include <luapp/context.hpp>

#include "core/vector.hpp"

namespace luapp::rt {

inline constexpr std::size_t page_size = std::size_t{32} << 10;
inline constexpr std::size_t max_small_size = 2048;

struct Page {
    std::array<std::uint64_t, page_size / granule / 64> marks;
    /// In whichever list the page is waiting.
    Page* next;
    std::uint32_t cell_size;
    std::uint32_t marked_cells;
    std::uint32_t size_class;

    static Page& of(const void* cell) {
        return *__builtin_bit_cast(Page*, reinterpret_cast<std::uintptr_t>(cell) & ~(page_size - 1));
    }
};

/// Precedes a large block.
struct alignas(granule) LargeBlock {
    LargeBlock* newer;
    LargeBlock* older;
    std::size_t size;
    bool is_marked;
};

struct Heap {
    struct SizeClass {
        Page* current = nullptr;
        /// Old pages with room to spare.
        Page* available = nullptr;
    };

    std::array<SizeClass, size_class_count> classes{};
    /// The pages that have been allocated from since the last collection.
    Page* used_pages = nullptr;
    Page* free_pages = nullptr;
    /// Pages that the system has not backed yet, or has taken back.
    Vector<Page*> untouched_pages;
    Vector<Page*> touched_pages;
    Vector<void*> mappings;
    /// The blocks that are young come first.
    LargeBlock* newest_block = nullptr;

    /// What has survived a collection.
    std::size_t old_bytes = 0;
    /// What has been handed out since the last collection, and how much of that makes the next one due.
    std::size_t young_bytes = 0;
    std::size_t young_budget = 0;
    /// Beyond this, allocation fails.
    std::size_t limit = ~std::size_t{0};
};

/// Uninitialised memory that lives as long as the collector marks it. Raises when there is none.
void* allocate_block(State& state, std::size_t size);
/// Keeps the first `kept` bytes. The old block must not be used again.
void* resize_block(State& state, void* block, std::size_t old_size, std::size_t new_size, std::size_t kept);
/// Gives back early a block that nothing refers to any more.
void discard_block(State& state, void* block, std::size_t size);
/// Counts memory that an object holds outside the heap towards the next collection.
void charge_external(State& state, std::size_t size);

/// What `collectgarbage("count")` reports, in bytes.
std::size_t bytes_in_use(const State& state);

// For the collector.

inline void mark_cell(Heap& heap, const void* cell) {
    Page& page = Page::of(cell);
    const std::size_t bit = (reinterpret_cast<std::uintptr_t>(cell) & (page_size - 1)) / granule;
    std::uint64_t& word = page.marks[bit / 64];
    const std::uint64_t mask = std::uint64_t{1} << bit % 64;
    if ((word & mask) != 0) return;
    word |= mask;
    ++page.marked_cells;
    heap.old_bytes += page.cell_size;
}

inline void mark_large(Heap& heap, void* block) {
    LargeBlock& header = *(static_cast<LargeBlock*>(block) - 1);
    if (header.is_marked) return;
    header.is_marked = true;
    heap.old_bytes += header.size;
}

inline void mark_block(Heap& heap, void* block, std::size_t size) {
    size > max_small_size ? mark_large(heap, block) : mark_cell(heap, block);
}

enum class Generation : std::uint8_t { young, all };

void clear_marks(Heap& heap);
/// Makes whatever is unmarked available again. Large blocks from `first_old` on are left alone.
void reclaim(State& state, Generation generation, const LargeBlock* first_old);
/// The large block where the old ones begin; call it before marking.
const LargeBlock* first_old_block(const Heap& heap);
void release_heap(Heap& heap);

}  // namespace luapp::rt
