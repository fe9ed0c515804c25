// Shapes as constructors spell them out.
#pragma once

#include "ssa/references.hpp"

namespace luapp::ssa {

/// Whether the runtime interns the string, so that it can be a shape's key and be compared by address.
bool is_short(const std::string& string);

/// The text of `operand` if it is a short string constant, or null.
const std::string* field_name(const ir::Function& function, ir::Operand operand);

/// Leaves the shape as it is if the key is long, is there already, or does not fit.
void add_key(Shape& shape, const std::string& key);

Shape shape_of(const ir::Constructor& constructor);
Shape shape_of(const ir::DataTable& table);
/// How many keys of the constructor go to the hash part.
std::size_t keys_without_slots(const ir::Constructor& constructor);

}  // namespace luapp::ssa
