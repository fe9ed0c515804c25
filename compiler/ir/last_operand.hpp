#pragma once

#include <luapp/dialect.hpp>

#include "syntax/ast.hpp"

namespace luapp::ir {

/// Some versions give the value of an `and` or `or` the name of its last operand, whichever operand it came
/// from. Returns that operand if this is such a case, and null otherwise.
const syntax::Expression* operand_that_lends_its_name(const syntax::Chain& logical, const Dialect& dialect);

}  // namespace luapp::ir
