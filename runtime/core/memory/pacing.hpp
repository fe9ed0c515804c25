// When to collect, and how much.
#pragma once

#include "core/state.hpp"

namespace luapp::rt {

enum class Due : std::uint8_t { young, new_cycle, full };

Due what_is_due(const State& state);
/// The work of the slice that follows a young collection, in bytes.
std::size_t slice_after(const State& state, std::size_t allocated, std::size_t promoted);

/// Before any collection.
void note_allocation(State& state);
/// After a cycle.
void note_survivors(State& state);

}  // namespace luapp::rt
