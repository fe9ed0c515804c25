// The parser's input, and the wording of errors about a token.
#include "syntax/token_stream.hpp"

namespace luapp::syntax {
namespace {

std::string describe(TokenKind kind, const Dialect& dialect) {
    const std::string spelling(spelling_of(kind));
    return kind <= last_symbol || dialect.words_as_lua51() ? "'" + spelling + "'" : spelling;
}

/// A string is shown between its delimiters, with its escapes decoded.
std::string near_string(const Token& token) {
    const std::size_t delimiter = token.text[0] == '[' ? token.text.find('[', 1) + 1 : 1;
    std::string shown(token.text.substr(0, delimiter));
    shown += std::get<std::string>(token.value);
    shown += token.text.substr(token.text.size() - delimiter);
    return near(shown);
}

std::string near_odd_byte(unsigned char byte, const Dialect& dialect) {
    const std::string code = std::to_string(byte);
    if (!dialect.words_as_lua52()) return near("<\\" + code + ">");
    if (!dialect.words_as_lua51()) return " near char(" + code + ")";
    return near(byte <= 0x7F ? "char(" + code + ")" : std::string(1, static_cast<char>(byte)));
}

std::string near_token(const Token& token, const Dialect& dialect) {
    if (token.kind == TokenKind::end) return near_end(dialect);
    if (token.kind == TokenKind::string) return near_string(token);
    const auto first = static_cast<unsigned char>(token.text[0]);
    if (first == 0) return "";
    if (token.kind == TokenKind::stray_byte && (first < ' ' || first > '~'))
        return near_odd_byte(first, dialect);
    return near(token.text);
}

}  // namespace

TokenStream::TokenStream(std::string_view source, const Dialect& dialect)
    : cursor_{source, dialect}, current_(scan(cursor_)) {}

const Token& TokenStream::peek() {
    if (!peeked_) peeked_ = scan(cursor_);
    return *peeked_;
}

void TokenStream::advance() {
    previous_line_ = cursor_.line;
    previous_ = std::move(current_);
    current_ = peeked_ ? std::move(*peeked_) : scan(cursor_);
    peeked_.reset();
}

void TokenStream::expect(TokenKind kind) {
    if (current_.kind != kind) fail(describe(kind, dialect()) + " expected");
    advance();
}

void TokenStream::expect_closing(TokenKind kind, TokenKind opener, Line opener_line) {
    if (current_.kind == kind || opener_line == line()) return expect(kind);
    fail(describe(kind, dialect()) + " expected (to close " + describe(opener, dialect()) + " at line " +
         std::to_string(opener_line) + ")");
}

void TokenStream::fail(std::string message) const {
    raise(cursor_, line(), current_.text, std::move(message) + near_token(current_, dialect()));
}

void TokenStream::fail_at(Line blamed, std::string message) const {
    raise(cursor_, blamed, current_.text, std::move(message));
}

void TokenStream::fail_in_scope(std::string message) const {
    if (dialect().scope_errors_look_ahead()) raise(cursor_, line(), current_.text, std::move(message));
    raise(cursor_, previous_line_, previous_.text, std::move(message));
}

}  // namespace luapp::syntax
