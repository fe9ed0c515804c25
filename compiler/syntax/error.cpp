// Showing a syntax error in its source line.
#include "syntax/error.hpp"

#include <algorithm>

namespace luapp::syntax {
namespace {

/// How much of a long line, such as minified code, is shown on each side of the caret.
constexpr std::size_t context_bytes = 100;

bool continues_character(char byte) { return (static_cast<unsigned char>(byte) & 0xC0) == 0x80; }

/// Control characters would garble a terminal.
std::string printable(std::string_view text) {
    std::string shown(text);
    const auto is_control = [](unsigned char byte) { return (byte < ' ' && byte != '\t') || byte == 0x7F; };
    std::replace_if(shown.begin(), shown.end(), is_control, '?');
    return shown;
}

std::string blanks_under(std::string_view text) {
    std::string blanks;
    for (const char byte : text) {
        if (!continues_character(byte)) blanks += byte == '\t' ? '\t' : ' ';
    }
    return blanks;
}

std::string text_before(std::string_view source, std::size_t offset) {
    std::size_t start = line_start(source, offset);
    if (offset - start <= context_bytes) return printable(source.substr(start, offset - start));
    start = offset - context_bytes;
    while (start < offset && continues_character(source[start])) ++start;
    return "..." + printable(source.substr(start, offset - start));
}

std::string text_after(std::string_view source, std::size_t offset) {
    std::string_view rest = source.substr(offset);
    rest = rest.substr(0, rest.find_first_of("\r\n"));
    if (rest.size() <= context_bytes) return printable(rest);
    std::size_t size = context_bytes;
    while (size > 0 && continues_character(rest[size])) --size;
    return printable(rest.substr(0, size)) + "...";
}

}  // namespace

std::size_t line_start(std::string_view source, std::size_t offset) {
    const std::size_t line_break = source.substr(0, offset).find_last_of("\r\n");
    return line_break == std::string_view::npos ? 0 : line_break + 1;
}

std::string render(const Error& error, std::string_view file, std::string_view source) {
    const std::size_t offset = std::min(error.offset, source.size());
    const std::string before = text_before(source, offset);
    std::string text(file);
    text +=
        ':' + std::to_string(error.line) + ':' + std::to_string(error.column) + ": " + error.message + '\n';
    text += before + text_after(source, offset) + '\n';
    text += blanks_under(before) + "^\n";
    if (error.hint) text += "note: " + *error.hint + '\n';
    return text;
}

std::string_view strip_file_prefix(std::string_view file_text) {
    constexpr std::string_view byte_order_mark = "\xEF\xBB\xBF";
    if (file_text.starts_with(byte_order_mark)) file_text.remove_prefix(byte_order_mark.size());
    if (file_text.starts_with('#')) file_text.remove_prefix(std::min(file_text.find('\n'), file_text.size()));
    return file_text;
}

}  // namespace luapp::syntax
