// Allocation cannot collect, so it could run out of memory while the heap is full of garbage. A sixteenth of
// each limit is therefore held back, and lent to the first allocation that fails, until a full collection has
// shown whether memory has really run out.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>

namespace luapp::rt {

struct Heap;
struct State;

struct Headroom {
    enum class Use : std::uint8_t {
        held,
        lent,
        /// The collection did not win it back, so the next allocation that fails is an error.
        refused,
    };

    Use use = Use::held;
    /// Address space that is kept from other uses.
    std::span<char> mapping;
    /// The same from a host's allocator.
    std::span<char> block;
};

constexpr std::size_t headroom_of(std::size_t limit) { return limit / 16; }

/// For an allocation that has failed. Returns whether it is worth another try.
[[gnu::cold]] bool lend_headroom(State& state);
/// Call it when a state is new, and after each full collection.
void restore_headroom(State& state);
void release_headroom(Heap& heap);

/// Tries `allocate`, which gives null when it fails, and tries again with the headroom.
template <typename Allocate>
auto with_headroom(State& state, Allocate allocate) {
    auto* memory = allocate();
    return memory != nullptr || !lend_headroom(state) ? memory : allocate();
}

}  // namespace luapp::rt
