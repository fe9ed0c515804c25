// The value of a numeral.
#pragma once

#include <optional>
#include <string_view>

#include <luapp/dialect.hpp>

#include "syntax/ast.hpp"

namespace luapp::syntax {

/// An integer or a float; nothing if `text` is malformed. It starts with a digit, or a dot and a digit.
std::optional<Constant> parse_numeral(std::string_view text, const Dialect& dialect);

/// For a dialect without integers: an integer wherever the float can hide as one.
Constant narrowed(double number);

}  // namespace luapp::syntax
