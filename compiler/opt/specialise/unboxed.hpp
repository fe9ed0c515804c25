// Elements of unboxed lists, as a bold version reads and writes them.
#pragma once

#include "opt/specialise/translation.hpp"

namespace luapp::opt {

/// `no_node` unless the code bets on the form of the list. The key is an integer.
NodeId read_unboxed(const Translation& here, NodeId table, NodeId key, Guess elements);
/// The same for replacing an element. Returns whether it has.
bool write_unboxed(const Translation& here, NodeId table, NodeId key, NodeId value);

/// After a round that had `counter`: the last count, up to `end`, for which the keys that rise with it stay
/// in their lists. `end` may be `no_node` for the loop's limit, and is returned if there are no such keys.
NodeId last_within_bounds(Translator& code, const Loop& loop, NodeId counter, NodeId end);

}  // namespace luapp::opt
