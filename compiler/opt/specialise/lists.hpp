// Lists of values whose length may not be known.
#pragma once

#include "opt/specialise/builder.hpp"

namespace luapp::opt {

/// Nil beyond the end. Results have to be read before the next call.
NodeId value_at(Builder& builder, GuessPool& pool, const Values& values, std::size_t index);
/// The list as one node of results.
NodeId pack(Builder& builder, const Values& values);
/// The inputs of an operation that takes a list: its tail, `head`, the fixed values and the parked results.
std::vector<NodeId> list_inputs(Builder& builder, std::vector<NodeId> head, const Values& values);

}  // namespace luapp::opt
