// Lowers assignments.
#pragma once

#include "ir/lowering.hpp"

namespace luapp::ir {

void lower_assignment(const syntax::Assignment& assignment, Line line, ExpressionLowering& expressions,
                      Builder& builder);

}  // namespace luapp::ir
