// The lexical grammar: from bytes to one token at a time.
#pragma once

#include <string>
#include <string_view>

#include <luapp/dialect.hpp>

#include "syntax/token.hpp"

namespace luapp::syntax {

/// A position in a source text.
struct Cursor {
    std::string_view source;
    Dialect dialect;
    std::size_t offset = 0;
    Line line = 1;
};

/// Moves the cursor to the end of the next token. Throws `Error` for a malformed one.
Token scan(Cursor& cursor);

/// Throws an `Error` on `line`, which holds the start of `culprit` or else its end.
[[noreturn]] void raise(const Cursor& cursor, Line line, std::string_view culprit, std::string message);

/// The end of a message that shows `text`. Like Lua's, it stops at a zero byte.
std::string near(std::string_view text);
/// The same at the end of the source.
std::string near_end(const Dialect& dialect);

}  // namespace luapp::syntax
