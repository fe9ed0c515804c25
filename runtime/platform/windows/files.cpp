#include "platform/files.hpp"

#include <windows.h>

#include <cerrno>
#include <cstring>

namespace luapp::rt {

/// The C library has no streams in memory. A temporary file stays in the system's cache.
std::FILE* open_memory(std::string_view contents, const char* mode) {
    const std::optional<TemporaryName> name = make_temporary_file();
    if (!name) return nullptr;
    std::FILE* file = std::fopen(name->data(), "wbT");
    const bool is_written =
        file != nullptr && std::fwrite(contents.data(), 1, contents.size(), file) == contents.size();
    const bool is_whole = file != nullptr && std::fclose(file) == 0 && is_written;
    file = is_whole ? std::fopen(name->data(), std::strchr(mode, 'b') != nullptr ? "rbTD" : "rTD") : nullptr;
    if (file == nullptr) DeleteFileA(name->data());
    return file;
}

std::optional<std::int64_t> seek(std::FILE* file, std::int64_t offset, int origin) {
    if (_fseeki64(file, offset, origin) != 0) return std::nullopt;
    return _ftelli64(file);
}

std::size_t take_buffered_line(std::FILE* /*file*/, std::span<char> /*room*/) { return 0; }

std::optional<TemporaryName> make_temporary_file() {
    TemporaryName folder;
    TemporaryName name;
    if (GetTempPathA(folder.size(), folder.data()) != 0 &&
        GetTempFileNameA(folder.data(), "lua", 0, name.data()) != 0)
        return name;
    errno = EACCES;
    return std::nullopt;
}

}  // namespace luapp::rt
