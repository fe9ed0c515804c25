// What files need beyond standard C. Each function sets `errno` when it fails.
#pragma once

#include <array>
#include <cstdint>
#include <cstdio>
#include <optional>
#include <span>
#include <string_view>

namespace luapp::rt {

/// A stream that reads `contents`, which must outlive it, in that mode of `fopen`. Null on failure.
std::FILE* open_memory(std::string_view contents, const char* mode);

/// As `fseek`, for a file of any size. Returns the new position.
std::optional<std::int64_t> seek(std::FILE* file, std::int64_t offset, int origin);

/// If the stream's buffer holds a whole line that fits, moves it there with its newline, and clears the
/// stream's flags. Returns its size, or zero.
std::size_t take_buffered_line(std::FILE* file, std::span<char> room);

/// Ends in a zero.
using TemporaryName = std::array<char, 1024>;

/// Makes an empty file under a name that no other has.
std::optional<TemporaryName> make_temporary_file();

}  // namespace luapp::rt
