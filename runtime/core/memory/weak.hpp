// The collector's treatment of weak tables.
#pragma once

#include "core/memory/marker.hpp"

namespace luapp::rt {

/// If `table` is weak, marks only what it holds strongly, and lists it for the functions below.
bool trace_if_weak(Marker& marker, Table* table);
/// Drains the marker, and follows the values of marked keys, until nothing more is found.
void finish_marking(Marker& marker, std::size_t first);
/// At the end of a cycle, takes up the tables that it has left for then.
void revisit_listed(Marker& marker);
/// For the listed tables from number `first` on.
void clear_dead_values(Marker& marker, std::size_t first);
void clear_dead_keys(Marker& marker);
/// Comes last: see `Marker::note_cleared_key`.
void drop_cleared_keys(Marker& marker);

}  // namespace luapp::rt
