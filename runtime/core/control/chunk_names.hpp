// How a syntax error names its chunk. For other messages, see `short_source`.
#pragma once

#include "core/state.hpp"

namespace luapp::rt {

/// Lua 5.1 has more room here than elsewhere.
struct SourceInSyntaxError {
    char text[80];
};

SourceInSyntaxError source_in_syntax_error(const Dialect& dialect, const String* chunk_name);

}  // namespace luapp::rt
