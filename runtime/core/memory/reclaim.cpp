// Taking back what a collection has left unmarked.
#include <cstring>

#include "core/memory/heap.hpp"
#include "core/state.hpp"
#include "platform/system_memory.hpp"

namespace luapp::rt {
namespace {

/// A fuller page is not worth the search for its gaps.
constexpr std::size_t max_available_bytes = page_size * 3 / 4;

/// Baseline x86-64 has no instruction for this; adding up whole words in parallel lets it be vectorised.
std::uint32_t count_marks(const Page& page) {
    std::uint64_t sums = 0;
    for (std::uint64_t word : page.marks) {
        word -= word >> 1 & 0x5555555555555555U;
        word = (word & 0x3333333333333333U) + (word >> 2 & 0x3333333333333333U);
        word = (word + (word >> 4)) & 0x0F0F0F0F0F0F0F0FU;
        sums += (word + (word >> 8)) & 0x00FF00FF00FF00FFU;
    }
    return static_cast<std::uint32_t>(sums * 0x0001000100010001U >> 48);
}

/// Makes a use of a dead cell fail.
[[maybe_unused]] void spoil_gaps(Page& page) {
    for (std::size_t from = page.next_unmarked(Page::first_position()); from < page.end;) {
        const std::size_t to = page.next_marked(from, page.end);
#ifdef LUAPP_ADDRESS_SANITIZER
        poison(page.at(from), (to - from) * granule);
#else
        std::memset(page.at(from), 0xDB, (to - from) * granule);
#endif
        from = page.next_unmarked(to);
    }
}

void count_survivors(Heap& heap, Page& page) {
    heap.old_bytes -= page.marked_bytes();
    page.marked_cells = count_marks(page);
    heap.old_bytes += page.marked_bytes();
    if constexpr (is_stressed) spoil_gaps(page);
}

void push(Page*& list, Page& page) {
    page.next = list;
    list = &page;
}

void put_in_list(Heap& heap, Page& page) {
    if (&page == heap.classes[page.size_class].current) {
        push(heap.used_pages, page);
    } else if (page.marked_cells == 0) {
        push(heap.free_pages, page);
    } else if (page.marked_bytes() <= max_available_bytes) {
        push(heap.classes[page.size_class].available, page);
    }
}

void reclaim_used_pages(Heap& heap) {
    Page* next = heap.used_pages;
    heap.used_pages = nullptr;
    while (next != nullptr) {
        Page& page = *next;
        next = page.next;
        count_survivors(heap, page);
        put_in_list(heap, page);
    }
}

template <typename Visit>
void for_each_page(const Heap::Chunk& chunk, Visit visit) {
    // Backwards, so that the lists hand pages out in the order of their addresses.
    for (std::size_t index = chunk.page_count; index-- > 0;) visit(chunk.page(index));
}

bool is_unused(const Heap& heap, const Heap::Chunk& chunk) {
    bool is_used = false;
    for_each_page(chunk, [&](const Page& page) {
        is_used = is_used || page.marked_cells != 0 || &page == heap.classes[page.size_class].current;
    });
    return !is_used;
}

/// Keeps as many chunks as the heap will fill again before the next full collection.
void unmap_spare_chunks(Heap& heap, bool is_memory_short) {
    const std::size_t wanted = is_memory_short ? 0 : 3 * heap.old_bytes / chunk_size + 2;
    std::size_t spare = heap.chunks.size() > wanted ? heap.chunks.size() - wanted : 0;
    std::size_t kept = 0;
    for (const Heap::Chunk chunk : heap.chunks) {
        if (spare > 0 && is_unused(heap, chunk)) {
            unmap_memory(chunk.memory, chunk_size);
            --spare;
        } else {
            heap.chunks[kept++] = chunk;
        }
    }
    heap.chunks.truncate(kept);
}

void reclaim_all_pages(Heap& heap, bool is_memory_short) {
    heap.used_pages = heap.free_pages = nullptr;
    for (Heap::SizeClass& pages : heap.classes) pages.available = nullptr;
    for (const Heap::Chunk& chunk : heap.chunks) {
        for_each_page(chunk, [&](Page& page) { count_survivors(heap, page); });
    }
    unmap_spare_chunks(heap, is_memory_short);
    for (std::size_t index = heap.chunks.size(); index-- > 0;) {
        for_each_page(heap.chunks[index], [&](Page& page) { put_in_list(heap, page); });
    }
}

}  // namespace

void clear_marks(Heap& heap) {
    for (const Heap::Chunk& chunk : heap.chunks) {
        for_each_page(chunk, [](Page& page) {
            page.marks = {};
            page.marked_cells = 0;
        });
    }
    for (LargeBlock* block = heap.newest_block; block != nullptr; block = block->older)
        block->is_marked = false;
    heap.old_bytes = 0;
}

std::size_t count_marked_bytes(const Heap& heap) {
    std::size_t bytes = heap.old_bytes;
    for (const Heap::Chunk& chunk : heap.chunks) {
        for_each_page(chunk,
                      [&](const Page& page) { bytes += count_marks(page) * granule * page.cell_granules; });
    }
    return bytes;
}

const LargeBlock* first_old_block(const Heap& heap) {
    const LargeBlock* block = heap.newest_block;
    while (block != nullptr && !block->is_marked) block = block->older;
    return block;
}

void reclaim(State& state, Generation generation, const LargeBlock* first_old) {
    Heap& heap = state.heap;
    // Under stress, allocation goes on from where it was, so that dead cells stay spoilt for a while.
    if constexpr (!is_stressed) {
        for (FreeRun& run : state.runs) run = {};
        for (Heap::SizeClass& pages : heap.classes) pages.current = nullptr;
    }
    for (LargeBlock* next = heap.newest_block; next != first_old;) {
        LargeBlock* block = next;
        next = block->older;
        if (!block->is_marked) free_large_block(heap, block);
    }
    generation == Generation::young ? reclaim_used_pages(heap)
                                    : reclaim_all_pages(heap, state.collector.needs_full_collection);
    heap.young_bytes = 0;
}

void free_large_block(Heap& heap, LargeBlock* block) {
    (block->newer != nullptr ? block->newer->older : heap.newest_block) = block->older;
    if (block->older != nullptr) block->older->newer = block->newer;
    --heap.block_count;
    std::free(block);
}

void release_heap(Heap& heap) {
    for (LargeBlock* next = heap.newest_block; next != nullptr;) {
        LargeBlock* block = next;
        next = block->older;
        std::free(block);
    }
    for (const Heap::Chunk& chunk : heap.chunks) unmap_memory(chunk.memory, chunk_size);
    heap.chunks.release();
    release_headroom(heap.headroom);
    unmap_memory(heap.mark_stack.data(), heap.mark_stack.size_bytes());
}

}  // namespace luapp::rt
