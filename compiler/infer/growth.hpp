// Where every number is a float: which arithmetic on integers is likely to leave them. Anywhere else that is
// left to a guard.
#pragma once

#include "infer/flow.hpp"

namespace luapp::infer {

enum class Growth : std::uint8_t {
    stays_integer,
    /// A sum of products in a loop, or a negation, which makes a float of zero.
    may_leave,
    /// A product with a large odd constant, as in hashes and random numbers.
    leaves,
    /// A product that only goes into quotients.
    ends_as_float,
    /// The remainder of such a product, and of what is added to it.
    comes_back,
};

Growth growth_at(const Flow& flow, ir::Pc pc);

}  // namespace luapp::infer
