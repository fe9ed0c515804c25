// The tokens of Lua, listed once with their spellings.
#pragma once

#include <cstdint>
#include <string_view>

#include "syntax/ast.hpp"

// clang-format off
#define LUAPP_TOKENS(X)                                                                                      \
    X(kw_and, "and") X(kw_break, "break") X(kw_do, "do") X(kw_else, "else") X(kw_elseif, "elseif")           \
    X(kw_end, "end") X(kw_false, "false") X(kw_for, "for") X(kw_function, "function") X(kw_goto, "goto")     \
    X(kw_if, "if") X(kw_in, "in") X(kw_local, "local") X(kw_nil, "nil") X(kw_not, "not") X(kw_or, "or")      \
    X(kw_repeat, "repeat") X(kw_return, "return") X(kw_then, "then") X(kw_true, "true")                      \
    X(kw_until, "until") X(kw_while, "while")                                                                \
    X(comma, ",") X(open_paren, "(") X(close_paren, ")") X(assign, "=") X(dot, ".") X(colon, ":")            \
    X(open_bracket, "[") X(close_bracket, "]") X(open_brace, "{") X(close_brace, "}") X(semicolon, ";")      \
    X(plus, "+") X(minus, "-") X(star, "*") X(slash, "/") X(double_slash, "//") X(percent, "%")              \
    X(caret, "^") X(hash, "#") X(ampersand, "&") X(bar, "|") X(tilde, "~") X(shift_left, "<<")               \
    X(shift_right, ">>") X(equal, "==") X(not_equal, "~=") X(less, "<") X(at_most, "<=") X(greater, ">")     \
    X(at_least, ">=") X(concat, "..") X(ellipsis, "...") X(double_colon, "::")                               \
    X(name, "<name>") X(numeral, "<number>") X(string, "<string>") X(stray_byte, "<byte>") X(end, "<eof>")
// clang-format on

namespace luapp::syntax {

enum class TokenKind : std::uint8_t {
#define LUAPP_ENUMERATOR(name, spelling) name,
    LUAPP_TOKENS(LUAPP_ENUMERATOR)
#undef LUAPP_ENUMERATOR
};

/// The kinds up to this one are spelt in one way only.
inline constexpr TokenKind last_symbol = TokenKind::double_colon;

inline constexpr std::string_view token_spellings[] = {
#define LUAPP_SPELLING(name, spelling) spelling,
    LUAPP_TOKENS(LUAPP_SPELLING)
#undef LUAPP_SPELLING
};

constexpr std::string_view spelling_of(TokenKind kind) { return token_spellings[static_cast<int>(kind)]; }

struct Token {
    TokenKind kind = TokenKind::end;
    /// Part of the source.
    std::string_view text;
    /// Of a numeral or a string.
    Constant value;
};

}  // namespace luapp::syntax
