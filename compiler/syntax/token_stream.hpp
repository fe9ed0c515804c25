// The parser's input. Like Lua's it is one token ahead, which decides the line and the "near" of an error,
// and which of two errors comes first.
#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "syntax/scanner.hpp"

namespace luapp::syntax {

class TokenStream {
public:
    TokenStream(std::string_view source, const Dialect& dialect);

    const Dialect& dialect() const { return cursor_.dialect; }
    const Token& current() const { return current_; }
    /// The token that was consumed last.
    Token& previous() { return previous_; }
    /// The token after the current one.
    const Token& peek();
    Line line() const { return cursor_.line; }
    Line previous_line() const { return previous_line_; }

    void advance();
    void expect(TokenKind kind);
    void expect_closing(TokenKind kind, TokenKind opener, Line opener_line);

    /// Blames the current token.
    [[noreturn]] void fail(std::string message) const;
    /// Names no token.
    [[noreturn]] void fail_at(Line blamed, std::string message) const;
    /// For a well-formed construct that breaks a rule of scope.
    [[noreturn]] void fail_in_scope(std::string message) const;

private:
    Cursor cursor_;
    Token previous_, current_;
    std::optional<Token> peeked_;
    Line previous_line_ = 1;
};

}  // namespace luapp::syntax
