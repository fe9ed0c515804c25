// Memory for objects and for the parts that tables own.
//
// Small blocks are cells in pages of one size class. A page keeps a mark bit for each cell, and marks stay
// set between collections, so a marked cell is an old one. Nothing is swept: allocation runs through the gaps
// between marks. Large blocks come from `malloc` and are kept in a list.
#pragma once

#include <array>

#include <luapp/context.hpp>

#include "core/memory/headroom.hpp"
#include "core/memory/page.hpp"
#include "support/vector.hpp"

namespace luapp::rt {

inline constexpr std::size_t max_small_size = 2048;
/// Pages are mapped this much at a time: the size of a huge page.
inline constexpr std::size_t chunk_size = std::size_t{2} << 20;

/// Precedes a large block.
struct alignas(granule) LargeBlock {
    LargeBlock* newer;
    LargeBlock* older;
    std::size_t size;
    bool is_marked;

    static LargeBlock& of(void* block) { return *(static_cast<LargeBlock*>(block) - 1); }
};

struct Heap {
    struct SizeClass {
        Page* current = nullptr;
        /// Old pages with room to spare.
        Page* available = nullptr;
    };

    struct Chunk {
        char* memory;
        /// The rest have never been touched.
        std::size_t page_count;

        Page& page(std::size_t index) const { return *reinterpret_cast<Page*>(memory + index * page_size); }
    };

    std::array<SizeClass, size_class_count> classes{};
    /// The pages that have been allocated from since the last collection.
    Page* used_pages = nullptr;
    Page* free_pages = nullptr;
    Vector<Chunk> chunks;
    /// The blocks that are young come first.
    LargeBlock* newest_block = nullptr;
    std::size_t block_count = 0;
    /// The marker's work list. It has room for every object, so a collection cannot run out of memory.
    std::span<Object*> mark_stack;

    /// What has survived a collection.
    std::size_t old_bytes = 0;
    /// What has been handed out since the last collection, and how much of that makes the next one due.
    std::size_t young_bytes = 0;
    std::size_t young_budget = 0;
    /// Beyond this, allocation fails: see `set_memory_limit`.
    std::size_t limit = ~std::size_t{0};
    /// What the system lets the process map, as of the last full collection.
    std::size_t address_limit = ~std::size_t{0};
    Headroom headroom;

    bool has_address_limit() const { return address_limit != ~std::size_t{0}; }
};

/// Uninitialised memory that lives as long as the collector marks it. Raises when there is none.
void* allocate_block(State& state, std::size_t size);
/// Keeps the first `kept` bytes. The old block, which is null if its size is zero, must not be used again.
void* resize_block(State& state, void* block, std::size_t old_size, std::size_t new_size, std::size_t kept);
/// Gives back early a block that nothing refers to any more.
void discard_block(State& state, void* block, std::size_t size);
/// Counts memory that an object holds outside the heap towards the next collection.
void charge_external(State& state, std::size_t size);

/// What `collectgarbage("count")` reports, in bytes.
std::size_t bytes_in_use(const State& state);

// For the collector.

inline void mark_cell(const void* cell) { Page::of(cell).mark(Page::position_of(cell)); }
inline bool is_marked_cell(const void* cell) { return Page::of(cell).is_marked(Page::position_of(cell)); }

inline void mark_large(Heap& heap, void* block) {
    LargeBlock& header = LargeBlock::of(block);
    if (header.is_marked) return;
    header.is_marked = true;
    heap.old_bytes += header.size;
}

inline void mark_block(Heap& heap, void* block, std::size_t size) {
    size > max_small_size ? mark_large(heap, block) : mark_cell(block);
}

enum class Generation : std::uint8_t { young, all };

void clear_marks(Heap& heap);
/// What a full collection has marked so far.
std::size_t count_marked_bytes(const Heap& heap);
/// The large block where the old ones begin; call it before marking.
const LargeBlock* first_old_block(const Heap& heap);
/// Makes whatever is unmarked available again. Large blocks from `first_old` on are left alone.
void reclaim(State& state, Generation generation, const LargeBlock* first_old);
void free_large_block(Heap& heap, LargeBlock* block);
void release_heap(Heap& heap);

}  // namespace luapp::rt
