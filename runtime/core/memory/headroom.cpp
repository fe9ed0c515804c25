#include "core/memory/headroom.hpp"

#include <algorithm>
#include <bit>

#include "core/state.hpp"
#include "platform/system_memory.hpp"

namespace luapp::rt {
namespace {

/// As much of `wanted` as there is.
std::span<char> map_up_to(std::size_t wanted) {
    constexpr std::size_t parts = 16;
    for (std::size_t count = parts; count > 0; --count) {
        const std::size_t size = wanted / parts * count;
        if (char* memory = map_memory(size)) return {memory, size};
    }
    return {};
}

void release_mapping(Headroom& headroom) {
    unmap_memory(headroom.mapping.data(), headroom.mapping.size());
    headroom.mapping = {};
}

void release_block(Heap& heap) {
    heap.supplier.release(heap.headroom.block.data(), heap.headroom.block.size());
    heap.headroom.block = {};
}

/// Zero without a limit.
std::size_t wanted_address_space(const Heap& heap) {
    if (!heap.has_address_limit()) return 0;
    return std::bit_floor(std::min(headroom_of(heap.address_limit), 64 * chunk_size));
}

// The next two return false if some is missing.

bool hold_supplied_block(Heap& heap) {
    if (!heap.supplier.is_hosts()) return true;
    release_block(heap);
    const std::size_t wanted = std::max(headroom_of(heap.supplier.supplied), 3 * page_size);
    auto* block = static_cast<char*>(heap.supplier.resize(nullptr, 0, wanted));
    if (block != nullptr) heap.headroom.block = {block, wanted};
    return block != nullptr;
}

bool hold_address_space(Heap& heap) {
    Headroom& headroom = heap.headroom;
    const auto is_whole = [&] { return headroom.mapping.size() == wanted_address_space(heap); };
    // Asking the system takes as long as collecting a small heap, and mapping anew several times that.
    if (headroom.use == Headroom::Use::held && heap.chunks.size() == 1 && is_whole()) return true;
    heap.address_limit = address_space_limit();
    if (is_whole()) return true;
    release_mapping(headroom);
    if (heap.has_address_limit()) headroom.mapping = map_up_to(wanted_address_space(heap));
    return is_whole();
}

}  // namespace

bool lend_headroom(State& state) {
    Headroom& headroom = state.heap.headroom;
    if (headroom.use != Headroom::Use::held) return false;
    headroom.use = Headroom::Use::lent;
    release_headroom(state.heap);
    request_full_collection(state);
    return true;
}

void restore_headroom(State& state) {
    Heap& heap = state.heap;
    // Twice the headroom, or a heap that is all but full would be collected over and over.
    const bool is_whole = hold_address_space(heap) && hold_supplied_block(heap) &&
                          heap.old_bytes <= heap.limit - 2 * headroom_of(heap.limit);
    const bool is_in_debt = heap.headroom.use != Headroom::Use::held && !is_whole;
    heap.headroom.use = is_in_debt ? Headroom::Use::refused : Headroom::Use::held;
}

void release_headroom(Heap& heap) {
    release_mapping(heap.headroom);
    release_block(heap);
}

}  // namespace luapp::rt
