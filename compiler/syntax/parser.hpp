// From source text to a syntax tree.
#pragma once

#include <string_view>

#include <luapp/dialect.hpp>

#include "syntax/ast.hpp"

namespace luapp::syntax {

/// Throws `Error` for the fault that Lua would report first. Pass a file's text through `strip_file_prefix`.
Tree parse(std::string_view source, const Dialect& dialect,
           Environments environments = Environments::where_used);

}  // namespace luapp::syntax
