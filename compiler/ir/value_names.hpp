// What error messages call the value of an expression.
#pragma once

#include <luapp/dialect.hpp>

#include "ir/function.hpp"
#include "syntax/ast.hpp"

namespace luapp::ir {

ValueName value_name(const syntax::VariableUse& use);
ValueName value_name(const syntax::Expression& expression, const Dialect& dialect);
/// The name of what `suffix` makes of a value named `object`.
ValueName value_name(const ValueName& object, const syntax::Suffix& suffix, const Dialect& dialect);

}  // namespace luapp::ir
