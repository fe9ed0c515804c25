// Handing out memory.
#include "core/memory/heap.hpp"

#include <algorithm>
#include <cstring>
#include <new>

#include <luapp/numbers.hpp>

#include "core/control/error.hpp"
#include "platform/system_memory.hpp"

namespace luapp::rt {
namespace {

constexpr std::size_t exact_class_count = max_exact_size / granule + 1;
/// A run counts as allocated from the start, so a long one would blur the accounts.
constexpr std::size_t max_run_size = 4096;
/// Only objects of at least this size wait on the mark stack.
constexpr std::size_t min_traced_size = sizeof(Table);

/// Beyond the exact sizes, there are four classes from each power of two to the next.
constexpr std::size_t class_of(std::size_t size) {
    if (size <= max_exact_size) return (size + granule - 1) / granule;
    const auto octave = static_cast<std::size_t>(std::bit_width((size - 1) / max_exact_size)) - 1;
    const std::size_t step = max_exact_size / 4 << octave;
    return exact_class_count + 4 * octave + (size - 1) / step - 4;
}

constexpr std::size_t size_of_class(std::size_t size_class) {
    if (size_class < exact_class_count) return size_class * granule;
    const std::size_t rank = size_class - exact_class_count;
    return (rank % 4 + 5) * (max_exact_size / 4 << rank / 4);
}

static_assert(class_of(max_small_size) == size_class_count - 1);
static_assert(size_of_class(size_class_count - 1) == max_small_size);

void check_limit(State& state, std::size_t size) {
    const Heap& heap = state.heap;
    if (LUAPP_UNLIKELY(size > max_object_size / 2)) raise_out_of_memory(state);
    const std::size_t taken = heap.old_bytes + heap.young_bytes + state.stacks.charged_bytes + size;
    if (LUAPP_LIKELY(taken <= heap.limit - headroom_of(heap.limit))) return;
    if (taken > heap.limit || (heap.headroom.use != Headroom::Use::lent && !lend_headroom(state)))
        raise_out_of_memory(state);
}

/// Makes room for the objects of `chunk_count` chunks and for one more large one.
void reserve_mark_stack(State& state, std::size_t chunk_count) {
    Heap& heap = state.heap;
    const std::size_t needed = chunk_count * (chunk_size / min_traced_size) + heap.block_count + 1;
    if (needed <= heap.mark_stack.size()) return;
    const std::size_t size = needed + needed / 32;
    char* memory = with_headroom(state, [&] {
        return remap_memory(heap.mark_stack.data(), heap.mark_stack.size_bytes(), size * sizeof(void*),
                            heap.gray_count * sizeof(void*));
    });
    if (memory == nullptr) raise_out_of_memory(state);
    heap.mark_stack = {reinterpret_cast<Object**>(memory), size};
}

/// These start small, as a host that counts would notice, and get smaller again if it refuses.
void add_supplied_chunk(State& state) {
    Heap& heap = state.heap;
    Heap::Chunk chunk{};
    chunk.block = with_headroom(state, [&]() -> void* {
        const std::size_t wanted = std::min(heap.chunks.size() + 7, chunk_size / page_size);
        for (chunk.capacity = wanted; chunk.capacity > 0; chunk.capacity /= 2) {
            if (void* block = heap.supplier.resize(nullptr, 0, chunk.block_size())) return block;
        }
        return nullptr;
    });
    if (chunk.block == nullptr) raise_out_of_memory(state);
    chunk.memory =
        static_cast<char*>(chunk.block) + -reinterpret_cast<std::uintptr_t>(chunk.block) % page_size;
    for (std::size_t index = 0; index < chunk.capacity; ++index) new (&chunk.page(index)) Page{};
    heap.chunks.push_reserved(chunk);
}

void add_chunk(State& state) {
    Heap& heap = state.heap;
    reserve_mark_stack(state, heap.chunks.size() + 1);
    if (!heap.chunks.reserve(heap.chunks.size() + 1)) raise_out_of_memory(state);
    if (heap.supplier.is_hosts()) return add_supplied_chunk(state);
    char* memory = with_headroom(state, [] { return map_aligned_memory(chunk_size); });
    if (memory == nullptr) raise_out_of_memory(state);
    // A small program is better off touching only what it needs.
    if (heap.chunks.size() >= 4) prefer_huge_pages(memory, chunk_size);
    heap.chunks.push_reserved({memory, 0, chunk_size / page_size, nullptr});
}

Page* pop(Page*& list) {
    Page* page = list;
    if (page != nullptr) list = page->next;
    return page;
}

Page* take_untouched_page(State& state) {
    Heap& heap = state.heap;
    if (heap.chunks.empty() || heap.chunks.back().page_count == heap.chunks.back().capacity) add_chunk(state);
    Heap::Chunk& chunk = heap.chunks.back();
    return &chunk.page(chunk.page_count++);
}

/// So that a few survivors do not hold on to all that their size class once had.
Page* take_sparse_page(Heap& heap, std::size_t size_class, std::size_t granules) {
    for (Heap::SizeClass& other : heap.classes) {
        if (other.sparse == nullptr) continue;
        if (!recut(heap, *other.sparse, size_class, granules)) return nullptr;
        Page* page = pop(other.sparse);
        if (page->next_unmarked(Page::first_position()) != page->end) return page;
    }
    return nullptr;
}

Page* take_page_for(State& state, std::size_t size_class) {
    Heap& heap = state.heap;
    const std::size_t granules = size_of_class(size_class) / granule;
    if (Page* page = heap.free_pages == nullptr ? take_sparse_page(heap, size_class, granules) : nullptr)
        return page;
    Page* page = heap.free_pages != nullptr ? pop(heap.free_pages) : take_untouched_page(state);
    page->is_free = false;
    page->swept_at = heap.sweep_count;
    recut(heap, *page, size_class, granules);
    return page;
}

[[gnu::hot]] Page* start_page(State& state, std::size_t size_class) {
    Heap& heap = state.heap;
    Heap::SizeClass& pages = heap.classes[size_class];
    Page* page = pop(pages.available != nullptr ? pages.available : pages.sparse);
    if (page == nullptr) page = take_page_for(state, size_class);
    page->next = heap.used_pages;
    heap.used_pages = page;
    return pages.current = page;
}

constexpr auto run_granules = [] {
    std::array<std::uint16_t, size_class_count> granules{};
    for (std::size_t size_class = 1; size_class < size_class_count; ++size_class) {
        const std::size_t size = size_of_class(size_class);
        const std::size_t cells = is_stressed ? 1 : max_run_size / size;
        granules[size_class] = static_cast<std::uint16_t>(cells * size / granule);
    }
    return granules;
}();

/// Gives the size class the next gap between marks, and returns the first cell of that.
[[gnu::hot, gnu::noinline]] void* start_run(State& state, std::size_t size_class) {
    FreeRun& run = state.runs[size_class];
    check_limit(state, run_granules[size_class] * granule);
    Page* page = state.heap.classes[size_class].current;
    std::size_t from = page != nullptr ? page->next_unmarked(Page::position_of(run.end - granule) + 1) : 0;
    if (page == nullptr || from == page->end) {
        page = start_page(state, size_class);
        from = page->next_unmarked(Page::first_position());
    }
    const std::size_t to =
        page->next_marked(from, std::min<std::size_t>(from + run_granules[size_class], page->end));
    run = {page->at(from + page->cell_granules), page->at(to)};
    unpoison(page->at(from), (to - from) * granule);
    charge_external(state, (to - from) * granule);
    return page->at(from);
}

void link_neighbours(Heap& heap, LargeBlock* block) {
    (block->newer != nullptr ? block->newer->older : heap.newest_block) = block;
    if (block->older != nullptr) block->older->newer = block;
}

/// `block` is null for a new one.
LargeBlock* reallocate(State& state, LargeBlock* block, std::size_t size) {
    Supplier& supplier = state.heap.supplier;
    const std::size_t old_size = block != nullptr ? sizeof(LargeBlock) + block->size : 0;
    void* memory =
        with_headroom(state, [&] { return supplier.resize(block, old_size, sizeof(LargeBlock) + size); });
    if (memory == nullptr) raise_out_of_memory(state);
    if (size >= 2 * chunk_size && !supplier.is_hosts()) prefer_huge_pages(memory, sizeof(LargeBlock) + size);
    return static_cast<LargeBlock*>(memory);
}

[[gnu::noinline]] void* allocate_large(State& state, std::size_t size) {
    Heap& heap = state.heap;
    check_limit(state, size);
    reserve_mark_stack(state, heap.chunks.size());
    LargeBlock* block = reallocate(state, nullptr, size);
    *block = {nullptr, heap.newest_block, size, 0};
    link_neighbours(heap, block);
    ++heap.block_count;
    charge_external(state, size);
    return block + 1;
}

/// The block keeps its age.
void* grow_large(State& state, LargeBlock* block, std::size_t size) {
    Heap& heap = state.heap;
    const std::size_t growth = size - block->size;
    check_limit(state, growth);
    const bool is_next_to_sweep = heap.unswept_block == block;
    block = reallocate(state, block, size);
    if (is_next_to_sweep) heap.unswept_block = block;
    block->size = size;
    link_neighbours(heap, block);
    if (block->mark != 0) {
        heap.old_bytes += growth;
        heap.young_budget -= std::min(growth, heap.young_budget);
    }
    charge_external(state, block->mark != 0 ? 0 : growth);
    return block + 1;
}

}  // namespace

void* allocate_from_new_run(Context& context, std::size_t size_class) {
    return start_run(state_of(context), size_class);
}

void* allocate_block(State& state, std::size_t size) {
    if (LUAPP_LIKELY(size <= max_exact_size)) return allocate_exact(state, size);
    if (size > max_small_size) return allocate_large(state, size);
    const std::size_t size_class = class_of(size);
    FreeRun& run = state.runs[size_class];
    char* cell = run.next;
    if (cell == run.end) return start_run(state, size_class);
    run.next = cell + size_of_class(size_class);
    return cell;
}

Object* allocate_big_object(Context& context, Kind kind, std::size_t size) {
    auto* object = static_cast<Object*>(allocate_block(state_of(context), size));
    *object = {kind, 0, false, size > max_small_size ? std::uint8_t{Object::large} : std::uint8_t{0}};
    return object;
}

void* resize_block(State& state, void* block, std::size_t old_size, std::size_t new_size, std::size_t kept) {
    if (old_size > max_small_size && new_size >= old_size) {
        return grow_large(state, &LargeBlock::of(block), new_size);
    }
    void* moved = allocate_block(state, new_size);
    if (kept != 0) std::memcpy(moved, block, kept);
    discard_block(state, block, old_size);
    return moved;
}

void discard_block(State& state, void* block, std::size_t size) {
    if (size <= max_small_size) return;
    LargeBlock& header = LargeBlock::of(block);
    (header.mark != 0 ? state.heap.old_bytes : state.heap.young_bytes) -= header.size;
    free_large_block(state.heap, &header);
}

bool keep_cell(void* block) {
    Page& page = Page::of(block);
    if (page.kept == nullptr) page.kept = static_cast<Page::Bits*>(std::calloc(1, sizeof(Page::Bits)));
    if (page.kept == nullptr) return false;
    const std::size_t position = Page::position_of(block);
    Page::set(*page.kept, position);
    // One that is old may be a remnant, which has no mark of its own.
    if (static_cast<Object*>(block)->mark == 0) page.mark(position);
    return true;
}

void check_memory_limit(State& state, std::size_t size) { check_limit(state, size); }

void charge_external(State& state, std::size_t size) {
    Heap& heap = state.heap;
    heap.young_bytes += size;
    if (heap.young_bytes > heap.young_budget && !state.collector.is_stopped) request_collection(state);
}

void adopt_external(State& state, std::size_t size) {
    Heap& heap = state.heap;
    check_limit(state, size);
    heap.old_bytes += size;
    heap.young_budget -= std::min(size, heap.young_budget);
    charge_external(state, 0);
}

std::size_t bytes_in_use(const State& state) {
    std::size_t bytes = state.heap.old_bytes + state.heap.young_bytes + uncounted_tick_bytes(state);
    for (const FreeRun& run : state.runs) bytes -= static_cast<std::size_t>(run.end - run.next);
    return bytes;
}

}  // namespace luapp::rt
