// Where a table keeps a field, and how it keeps its elements.
#pragma once

#include "opt/specialise/translation.hpp"

namespace luapp::opt {

struct FieldPlace {
    enum class Kind : std::uint8_t { slot, likely_slot, no_slot, global, unknown };

    Kind kind = Kind::unknown;
    std::size_t slot = 0;
};

std::optional<std::size_t> slot_in(const ssa::Shape& shape, const std::string& name);

/// Guards the table's shape if only one is expected.
FieldPlace locate_field(const Translation& here, NodeId table, const std::string& name);

/// The `rt::UnboxedSet` that is worth code in line, for elements of these types.
NodeId unboxed_forms(const Translation& here, NodeId table, TypeSet among = types::any);

}  // namespace luapp::opt
