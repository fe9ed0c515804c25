// The parser's input, and the wording of errors about a token.
#include "syntax/token_stream.hpp"

namespace luapp::syntax {
namespace {

std::string describe(TokenKind kind) {
    const std::string spelling(spelling_of(kind));
    return kind <= last_symbol ? "'" + spelling + "'" : spelling;
}

/// A string is shown between its delimiters, with its escapes decoded.
std::string near_string(const Token& token) {
    const std::size_t delimiter = token.text[0] == '[' ? token.text.find('[', 1) + 1 : 1;
    std::string shown(token.text.substr(0, delimiter));
    shown += std::get<std::string>(token.value);
    shown += token.text.substr(token.text.size() - delimiter);
    return near(shown);
}

std::string near_token(const Token& token) {
    if (token.kind == TokenKind::end) return " near <eof>";
    if (token.kind == TokenKind::string) return near_string(token);
    const auto first = static_cast<unsigned char>(token.text[0]);
    if (first == 0) return "";
    if (first < ' ' || first > '~') return near("<\\" + std::to_string(first) + ">");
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
    if (current_.kind != kind) fail(describe(kind) + " expected");
    advance();
}

void TokenStream::expect_closing(TokenKind kind, TokenKind opener, Line opener_line) {
    if (current_.kind == kind || opener_line == line()) return expect(kind);
    fail(describe(kind) + " expected (to close " + describe(opener) + " at line " +
         std::to_string(opener_line) + ")");
}

void TokenStream::fail(std::string message) const {
    raise(cursor_, line(), current_.text, std::move(message) + near_token(current_));
}

void TokenStream::fail_in_scope(std::string message) const {
    if (dialect().scope_errors_look_ahead()) raise(cursor_, line(), current_.text, std::move(message));
    raise(cursor_, previous_line_, previous_.text, std::move(message));
}

}  // namespace luapp::syntax
