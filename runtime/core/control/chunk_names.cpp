// The names of chunks, as messages show them.
#include "core/control/chunk_names.hpp"

#include <algorithm>
#include <charconv>
#include <cstring>

#include "core/control/activation.hpp"
#include "core/text/string.hpp"

namespace luapp::rt {
namespace {

constexpr std::size_t usual_room = sizeof(ShortSource::text) - 1;

char* append(char* to, std::string_view text) { return std::copy(text.begin(), text.end(), to); }

/// How much of a text of source is shown.
std::size_t first_line_size(const Dialect& dialect, const char* text) {
    if (!dialect.words_as_luajit()) return std::strcspn(text, dialect.words_as_lua51() ? "\n\r" : "\n");
    std::size_t size = 0;
    while (static_cast<unsigned char>(text[size]) >= ' ') ++size;
    return size;
}

/// Returns the end.
char* write_short_source(const Dialect& dialect, char* to, const String* chunk_name,
                         std::size_t room = usual_room) {
    constexpr std::string_view dots = "...";
    const bool is_early = dialect.shortens_chunk_names_early();
    const char* const text = chunk_name->data();
    const std::size_t size = std::strlen(text);
    if (text[0] == '=') return append(to, {text + 1, std::min(size - 1, room)});
    if (text[0] == '@') {
        const std::size_t kept = room - (is_early ? 7 : dots.size());
        if (size - 1 <= (is_early ? kept : room)) return append(to, {text + 1, size - 1});
        return append(append(to, dots), {text + size - kept, kept});
    }
    constexpr std::string_view opening = "[string \"";
    constexpr std::string_view closing = "\"]";
    const std::size_t most = room - opening.size() - dots.size() - closing.size() - (is_early ? 2 : 0);
    const std::size_t line = first_line_size(dialect, text);
    const std::size_t longest_whole = dialect.words_as_luajit() ? most + dots.size()
                                      : is_early                ? most
                                                                : most - 1;
    to = append(to, opening);
    if (line == size && size <= longest_whole) return append(append(to, {text, size}), closing);
    return append(append(append(to, {text, std::min(line, most)}), dots), closing);
}

}  // namespace

SourceInSyntaxError source_in_syntax_error(const Dialect& dialect, const String* chunk_name) {
    SourceInSyntaxError source;
    const std::size_t room = dialect.shortens_chunk_names_early() ? sizeof source.text - 1 : usual_room;
    *write_short_source(dialect, source.text, chunk_name, room) = '\0';
    return source;
}

ShortSource short_source(const Dialect& dialect, const String* chunk_name) {
    ShortSource source;
    *write_short_source(dialect, source.text, chunk_name) = '\0';
    return source;
}

String* position_of(State& state, const std::optional<Activation>& activation) {
    if (!activation || activation->line() <= 0) return state.empty_string;
    char text[sizeof(ShortSource) + 16];
    char* end =
        append(write_short_source(state.dialect, text, activation->function()->pool->chunk_name), ":");
    end = append(std::to_chars(end, std::end(text) - 2, activation->line()).ptr, ": ");
    return new_string(state, {text, static_cast<std::size_t>(end - text)});
}

}  // namespace luapp::rt
