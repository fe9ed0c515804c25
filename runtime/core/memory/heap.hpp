// Memory for objects and for the parts that tables own.
//
// Small blocks are cells in pages of one size class. A page keeps a mark bit for each cell, and marks stay
// set between collections, so a marked cell is an old one. Allocation runs through the gaps
// between marks, and sweeping a page only replaces its bits. Large blocks come from the `Supplier` and are
// kept in a list.
#pragma once

#include <array>

#include <luapp/context.hpp>

#include "core/memory/headroom.hpp"
#include "core/memory/page.hpp"
#include "core/memory/supplier.hpp"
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
    /// As `Object::mark`.
    std::uint8_t mark;

    static LargeBlock& of(void* block) { return *(static_cast<LargeBlock*>(block) - 1); }
};

struct Heap {
    struct SizeClass {
        Page* current = nullptr;
        /// Old pages with room to spare.
        Page* available = nullptr;
        /// Those that are nearly empty, and so may go to another class.
        Page* sparse = nullptr;
    };

    struct Chunk {
        char* memory;
        /// The rest have never been touched.
        std::size_t page_count;
        std::size_t capacity;
        /// From a host's allocator, and one page larger, for alignment. Null if the chunk was mapped.
        void* block;

        std::size_t block_size() const { return (capacity + 1) * page_size; }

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
    /// The markers' work lists: that of the cycle grows from the bottom, and that of a young collection from
    /// the top. It has room for every object, so a collection cannot run out of memory.
    std::span<Object*> mark_stack;
    std::size_t gray_count = 0;

    /// How far sweeping has come: these pages and the blocks from this one on are left.
    std::uint32_t sweep_count = 0;
    std::size_t unswept_pages = 0;
    LargeBlock* unswept_block = nullptr;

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
    Supplier supplier;

    bool has_address_limit() const { return address_limit != ~std::size_t{0}; }
};

/// Uninitialised memory that lives as long as the collector marks it. Raises when there is none.
void* allocate_block(State& state, std::size_t size);
/// Keeps the first `kept` bytes. The old block, which is null if its size is zero, must not be used again.
void* resize_block(State& state, void* block, std::size_t old_size, std::size_t new_size, std::size_t kept);
/// Gives back early a block that nothing refers to any more.
void discard_block(State& state, void* block, std::size_t size);
/// Makes a small block last for good. False when there is no memory.
bool keep_cell(void* block);
/// Raises unless the limit leaves room for that much more.
void check_memory_limit(State& state, std::size_t size);
/// Counts memory that an object holds outside the heap towards the next collection.
void charge_external(State& state, std::size_t size);

/// The same for memory that counts as part of the heap, and so towards its limit, until it is released.
void adopt_external(State& state, std::size_t size);
inline void release_external(Heap& heap, std::size_t size) { heap.old_bytes -= size; }

/// What `collectgarbage("count")` reports, in bytes.
std::size_t bytes_in_use(const State& state);

// For the collector.

enum class Generation : std::uint8_t { young, all };

/// The large block where the old ones begin; call it before marking.
const LargeBlock* first_old_block(const Heap& heap);
/// After a young collection, makes whatever it has left unmarked available again. Large blocks from
/// `first_old` on are left alone.
void reclaim_young(State& state, const LargeBlock* first_old);

/// For a cycle that is given up.
void forget_reached(Heap& heap);
/// After all objects have been marked. From then on, only what has been swept is allocated from.
void start_sweeping(State& state);
/// Does about as much work as marking `bytes` would be. Returns whether all is swept.
bool sweep(State& state, std::size_t bytes);
/// Unmaps up to `most_chunks` of what the heap will not fill again before the next cycle.
void unmap_spare_chunks(Heap& heap, bool is_memory_short, std::size_t most_chunks);

/// Cuts a page, which is in no list, into cells of that size. False if there is no memory to keep track of
/// what is on it.
bool recut(Heap& heap, Page& page, std::size_t size_class, std::size_t cell_granules);
/// For a page whose marks have just become those that were reached.
void keep_reached_remnants(Page& page);
void count_survivors(Heap& heap, Page& page);

void free_large_block(Heap& heap, LargeBlock* block);
void release_heap(Heap& heap);

}  // namespace luapp::rt
