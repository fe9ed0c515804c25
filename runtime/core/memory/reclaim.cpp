// Taking back what a collection has left unmarked.
#include <algorithm>
#include <cstring>
#include <utility>

#include "core/memory/heap.hpp"
#include "core/state.hpp"
#include "platform/system_memory.hpp"

namespace luapp::rt {
namespace {

/// A fuller page is not worth the search for its gaps.
constexpr std::size_t max_available_bytes = page_size * 3 / 4;
constexpr std::size_t max_sparse_bytes = page_size / 4;
/// Sweeping a page, or a large block, takes as long as marking this much.
constexpr std::size_t cost_of_sweeping = 512;
constexpr std::size_t pages_per_chunk = chunk_size / page_size;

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

void push(Page*& list, Page& page) {
    page.next = list;
    list = &page;
}

void put_in_list(Heap& heap, Page& page) {
    Heap::SizeClass& pages = heap.classes[page.size_class];
    if (&page == pages.current) {
        push(heap.used_pages, page);
    } else if (page.marked_cells == 0 && page.remnants == nullptr) {
        page.is_free = true;
        push(heap.free_pages, page);
    } else if (page.marked_bytes() <= max_available_bytes) {
        push(page.marked_bytes() <= max_sparse_bytes ? pages.sparse : pages.available, page);
    }
}

void stop_allocating(State& state) {
    for (FreeRun& run : state.runs) run = {};
    for (Heap::SizeClass& pages : state.heap.classes) pages.current = nullptr;
}

void sweep_page(Heap& heap, Page& page) {
    if (page.is_free || page.swept_at == heap.sweep_count) return;
    page.swept_at = heap.sweep_count;
    page.marks = page.reached;
    for (std::size_t word = 0; page.kept != nullptr && word < page.marks.size(); ++word)
        page.marks[word] |= (*page.kept)[word];
    page.reached = {};
    if (page.remnants != nullptr) keep_reached_remnants(page);
    count_survivors(heap, page);
    put_in_list(heap, page);
}

void sweep_block(State& state, LargeBlock* block) {
    state.heap.unswept_block = block->older;
    if (block->mark == state.collector.epoch) return;
    if (block->mark != 0) state.heap.old_bytes -= block->size;
    free_large_block(state.heap, block);
}

void release_chunk(Heap& heap, const Heap::Chunk& chunk) {
    if (chunk.block == nullptr) return unmap_memory(chunk.memory, chunk_size);
    unpoison(chunk.block, chunk.block_size());
    heap.supplier.release(chunk.block, chunk.block_size());
}

bool is_unused(const Heap::Chunk& chunk) {
    for (std::size_t index = 0; index < chunk.page_count; ++index) {
        if (!chunk.page(index).is_free) return false;
    }
    return true;
}

}  // namespace

void count_survivors(Heap& heap, Page& page) {
    heap.old_bytes -= page.marked_bytes();
    page.marked_cells = count_marks(page);
    heap.old_bytes += page.marked_bytes();
    if constexpr (is_stressed) spoil_gaps(page);
}

const LargeBlock* first_old_block(const Heap& heap) {
    const LargeBlock* block = heap.newest_block;
    while (block != nullptr && block->mark == 0) block = block->older;
    return block;
}

void reclaim_young(State& state, const LargeBlock* first_old) {
    Heap& heap = state.heap;
    // Under stress, allocation goes on from where it was, so that dead cells stay spoilt for a while.
    if constexpr (!is_stressed) stop_allocating(state);
    for (LargeBlock* next = heap.newest_block; next != first_old;) {
        LargeBlock* block = next;
        next = block->older;
        if (block->mark == 0) free_large_block(heap, block);
    }
    for (Page* next = std::exchange(heap.used_pages, nullptr); next != nullptr;) {
        Page& page = *next;
        next = page.next;
        count_survivors(heap, page);
        put_in_list(heap, page);
    }
    heap.young_bytes = 0;
}

void forget_reached(Heap& heap) {
    heap.gray_count = 0;
    for (const Heap::Chunk& chunk : heap.chunks) {
        for (std::size_t index = 0; index < chunk.page_count; ++index) chunk.page(index).reached = {};
    }
}

void start_sweeping(State& state) {
    Heap& heap = state.heap;
    stop_allocating(state);
    heap.used_pages = nullptr;
    for (Heap::SizeClass& pages : heap.classes) pages = {};
    ++heap.sweep_count;
    heap.unswept_pages =
        heap.chunks.empty() ? 0 : (heap.chunks.size() - 1) * pages_per_chunk + heap.chunks.back().page_count;
    heap.unswept_block = heap.newest_block;
    heap.young_bytes = 0;
}

bool sweep(State& state, std::size_t bytes) {
    Heap& heap = state.heap;
    std::size_t left = bytes / cost_of_sweeping + 1;
    // Backwards, so that the lists hand pages out in the order of their addresses.
    for (; left > 0 && heap.unswept_pages > 0; --left) {
        const std::size_t number = --heap.unswept_pages;
        const Heap::Chunk& chunk = heap.chunks[number / pages_per_chunk];
        if (number % pages_per_chunk < chunk.page_count)
            sweep_page(heap, chunk.page(number % pages_per_chunk));
    }
    for (; left > 0 && heap.unswept_block != nullptr; --left) sweep_block(state, heap.unswept_block);
    return heap.unswept_pages == 0 && heap.unswept_block == nullptr;
}

void unmap_spare_chunks(Heap& heap, bool is_memory_short, std::size_t most_chunks) {
    const bool is_counted = heap.supplier.is_hosts();
    const std::size_t wanted = is_memory_short || is_counted ? 0 : 5 * heap.old_bytes / 2 / chunk_size + 2;
    if (heap.chunks.size() <= wanted) return;
    std::size_t spare = std::min(heap.chunks.size() - wanted, most_chunks);
    std::size_t kept = 0;
    for (const Heap::Chunk chunk : heap.chunks) {
        if (spare > 0 && is_unused(chunk)) {
            release_chunk(heap, chunk);
            --spare;
        } else {
            heap.chunks[kept++] = chunk;
        }
    }
    if (kept == heap.chunks.size()) return;
    heap.chunks.truncate(kept);
    heap.free_pages = nullptr;
    while (kept-- > 0) {
        for (std::size_t index = heap.chunks[kept].page_count; index-- > 0;) {
            if (Page& page = heap.chunks[kept].page(index); page.is_free) push(heap.free_pages, page);
        }
    }
}

void free_large_block(Heap& heap, LargeBlock* block) {
    (block->newer != nullptr ? block->newer->older : heap.newest_block) = block->older;
    if (block->older != nullptr) block->older->newer = block->newer;
    if (heap.unswept_block == block) heap.unswept_block = block->older;
    --heap.block_count;
    heap.supplier.release(block, sizeof(LargeBlock) + block->size);
}

void release_heap(Heap& heap) {
    while (heap.newest_block != nullptr) free_large_block(heap, heap.newest_block);
    for (const Heap::Chunk& chunk : heap.chunks) {
        for (std::size_t index = 0; index < chunk.page_count; ++index) {
            std::free(chunk.page(index).remnants);
            std::free(chunk.page(index).kept);
        }
        release_chunk(heap, chunk);
    }
    heap.chunks.release();
    release_headroom(heap);
    unmap_memory(heap.mark_stack.data(), heap.mark_stack.size_bytes());
}

}  // namespace luapp::rt
