// Giving a page that is nearly empty to another size class, with what survives on it.
#include <algorithm>
#include <cstdlib>

#include "core/memory/heap.hpp"

namespace luapp::rt {
namespace {

std::span<Remnant> remnants_of(const Page& page) {
    std::size_t count = 0;
    while (page.remnants != nullptr && page.remnants[count].granules != 0) ++count;
    return {page.remnants, count};
}

/// Calls `visit(position)` for the cells that it overlaps.
template <typename Visit>
void for_each_cell_under(const Page& page, Remnant remnant, Visit visit) {
    std::size_t cell = remnant.position - (remnant.position - Page::first_position()) % page.cell_granules;
    for (; cell < std::min<std::size_t>(remnant.position + remnant.granules, page.end);
         cell += page.cell_granules)
        visit(cell);
}

void unmark(Page& page, std::size_t position) {
    page.marks[position / 64] &= ~(std::uint64_t{1} << position % 64);
}

void mark_cells_under_remnants(Page& page) {
    for (const Remnant remnant : remnants_of(page))
        for_each_cell_under(page, remnant, [&](std::size_t cell) { page.mark(cell); });
}

/// Leaves the page without marks.
bool turn_cells_into_remnants(Page& page) {
    const std::span<Remnant> old = remnants_of(page);
    auto* const all =
        static_cast<Remnant*>(std::malloc((old.size() + page.marked_cells + 1) * sizeof(Remnant)));
    if (all == nullptr) return false;
    Remnant* next = std::copy(old.begin(), old.end(), all);
    for (const Remnant remnant : old)
        for_each_cell_under(page, remnant, [&](std::size_t cell) { unmark(page, cell); });
    for (std::size_t cell = Page::first_position(); cell < page.end; cell += page.cell_granules) {
        if (page.is_marked(cell)) *next++ = {static_cast<std::uint16_t>(cell), page.cell_granules};
    }
    *next = {};
    std::free(page.remnants);
    page.remnants = all;
    page.marks = {};
    return true;
}

}  // namespace

bool recut(Heap& heap, Page& page, std::size_t size_class, std::size_t cell_granules) {
    const bool has_survivors = page.marked_cells != 0 || page.remnants != nullptr;
    if (has_survivors && !turn_cells_into_remnants(page)) return false;
    heap.old_bytes -= page.marked_bytes();
    page.marked_cells = 0;
    page.size_class = static_cast<std::uint16_t>(size_class);
    page.cell_granules = static_cast<std::uint16_t>(cell_granules);
    page.end = static_cast<std::uint16_t>(granules_per_page -
                                          (granules_per_page - Page::first_position()) % cell_granules);
    if (!has_survivors) return true;
    mark_cells_under_remnants(page);
    count_survivors(heap, page);
    return true;
}

void keep_reached_remnants(Page& page) {
    Remnant* kept = page.remnants;
    for (const Remnant remnant : remnants_of(page)) {
        if (page.is_marked(remnant.position)) *kept++ = remnant;
        unmark(page, remnant.position);
    }
    *kept = {};
    mark_cells_under_remnants(page);
    if (kept != page.remnants) return;
    std::free(page.remnants);
    page.remnants = nullptr;
}

}  // namespace luapp::rt
