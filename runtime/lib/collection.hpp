// What a program may ask of the collector. There is one collector. The mode is only remembered, though a
// change to generational collects fully. Of the parameters only the pause has an effect.
#pragma once

#include "lib/library_state.hpp"

namespace luapp::rt {

inline constexpr std::size_t kilobyte = 1024;

// These two run finalisers.

void collect_fully(State& state);
/// Stands for the work that allocating `bytes` would cause; zero is a basic step. True if it ended a cycle.
bool step_collector(State& state, std::size_t bytes);

// These two return the previous setting.

CollectorMode set_collector_mode(State& state, CollectorMode mode);
/// A negative value changes nothing.
int set_collector_parameter(State& state, CollectorParameter parameter, int value);

void set_default_collector_parameters(State& state);

}  // namespace luapp::rt
