// Operators on constants. Exactly what Lua folds is folded, since that decides which `<const>` variables
// vanish.
#pragma once

#include <optional>

#include <luapp/dialect.hpp>

#include "syntax/ast.hpp"

namespace luapp::syntax {

/// Nothing when the operation is left to run time: it may raise an error, or its result is NaN or a zero
/// that Lua would not fold.
std::optional<Constant> fold(BinaryOperator op, const Constant& left, const Constant& right,
                             const Dialect& dialect);
std::optional<Constant> fold(UnaryOperator op, const Constant& operand, const Dialect& dialect);

}  // namespace luapp::syntax
