// What is wrong with a source text, and how to show it.
#pragma once

#include <cstddef>
#include <cstdint>
#include <exception>
#include <optional>
#include <string>
#include <string_view>

namespace luapp::syntax {

struct Error : std::exception {
    /// In bytes, into the text that was parsed.
    std::size_t offset = 0;
    /// Both count from 1; the column counts bytes.
    std::uint32_t line = 1, column = 1;
    /// Lua's own wording, without the position.
    std::string message;
    /// The likely cause, where Lua's wording hides it.
    std::optional<std::string> hint;

    const char* what() const noexcept override { return message.c_str(); }
};

/// `file:line:column: message`, the source line, a caret and any hint, each ending in a newline.
/// `source` is the text that was parsed.
std::string render(const Error& error, std::string_view file, std::string_view source);

/// The part of a file that Lua parses: no byte order mark, and no first line that starts with `#`.
/// That line's end stays, so that line numbers hold.
std::string_view strip_file_prefix(std::string_view file_text);

/// Where the line that holds `offset` starts.
std::size_t line_start(std::string_view source, std::size_t offset);

}  // namespace luapp::syntax
