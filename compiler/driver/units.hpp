// Joining fragments into translation units.
//
// A unit should be long enough to be worth starting a compiler for, and should stay the same when another
// part of the program is edited. So a fragment's unit follows from the hash of its name, not from its
// position.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

#include "emit/emit.hpp"

namespace luapp::driver {

using Unit = emit::Fragment;

/// An estimate of the time that the C++ compiler takes, in microseconds.
std::size_t cost_of(const Unit& unit);

/// The most costly come first.
std::vector<Unit> join_into_units(std::vector<emit::Fragment> fragments);

/// Exactly `count` units of each tier, named as in `generic_1`; some may be empty.
std::vector<Unit> deal_into_units(const std::vector<emit::Fragment>& fragments, unsigned count);

}  // namespace luapp::driver
