// A page of the heap: cells of one size, and two bits at the start of each.
#pragma once

#include <array>
#include <bit>

#include <luapp/context.hpp>

namespace luapp::rt {

inline constexpr std::size_t page_size = std::size_t{32} << 10;
inline constexpr std::size_t granules_per_page = page_size / granule;

/// What survives from when its page had cells of another size. It keeps the cells that it overlaps marked.
struct Remnant {
    std::uint16_t position;
    /// Zero ends a list of them.
    std::uint16_t granules;
};

/// The cells follow. Positions in a page count granules.
struct alignas(64) Page {
    using Bits = std::array<std::uint64_t, granules_per_page / 64>;

    /// The old cells, which allocation skips.
    Bits marks;
    /// Those that the current cycle has reached. Sweeping makes them the marks.
    Bits reached;
    /// In whichever list the page is waiting.
    Page* next;
    /// From `malloc`, or null.
    Remnant* remnants;
    /// The same: the cells that count as reached in every cycle.
    Bits* kept;
    /// `Heap::sweep_count` as of when it was last swept or empty.
    std::uint32_t swept_at;
    bool is_free;
    /// As of the last collection.
    std::uint32_t marked_cells;
    std::uint16_t size_class;
    std::uint16_t cell_granules;
    /// The position after the last cell.
    std::uint16_t end;

    static constexpr std::size_t first_position() { return sizeof(Page) / granule; }
    static Page& of(const void* cell) {
        return *__builtin_bit_cast(Page*, reinterpret_cast<std::uintptr_t>(cell) & ~(page_size - 1));
    }
    static std::size_t position_of(const void* cell) {
        return (reinterpret_cast<std::uintptr_t>(cell) & (page_size - 1)) / granule;
    }

    char* at(std::size_t position) { return reinterpret_cast<char*>(this) + position * granule; }
    bool is_marked(std::size_t position) const { return (marks[position / 64] >> position % 64 & 1) != 0; }
    static void set(Bits& bits, std::size_t position) {
        bits[position / 64] |= std::uint64_t{1} << position % 64;
    }
    void mark(std::size_t position) { set(marks, position); }
    bool is_reached(std::size_t position) const { return (reached[position / 64] >> position % 64 & 1) != 0; }
    void reach(std::size_t position) { set(reached, position); }
    std::size_t marked_bytes() const { return std::size_t{marked_cells} * cell_granules * granule; }

    /// The first unmarked cell from `position` on, or `end`.
    std::size_t next_unmarked(std::size_t position) const {
        while (position < end && is_marked(position)) position += cell_granules;
        return position;
    }

    /// The first marked cell from `position` on, or `limit` if that comes first.
    std::size_t next_marked(std::size_t position, std::size_t limit) const {
        for (; position < limit; position = (position | 63) + 1) {
            const std::uint64_t rest = marks[position / 64] >> position % 64;
            if (rest == 0) continue;
            position += static_cast<std::size_t>(std::countr_zero(rest));
            break;
        }
        return position < limit ? position : limit;
    }
};

}  // namespace luapp::rt
