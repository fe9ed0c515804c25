#include "platform/files.hpp"

#include <unistd.h>

#include <algorithm>
#include <cstdlib>
#include <cstring>

#ifdef __GLIBC__
#include <sys/single_threaded.h>
#endif

namespace luapp::rt {

std::FILE* open_memory(std::string_view contents, const char* /*mode*/) {
#ifndef __GLIBC__
    // POSIX lets it refuse a size of zero.
    if (contents.empty()) return std::fopen("/dev/null", "r");
#endif
    // The mode keeps it from writing.
    return fmemopen(const_cast<char*>(contents.data()), contents.size(), "r");
}

std::optional<std::int64_t> seek(std::FILE* file, std::int64_t offset, int origin) {
    if (fseeko(file, offset, origin) != 0) return std::nullopt;
    return ftello(file);
}

#ifdef __GLIBC__
// These are the fields that `getc_unlocked` compiles to, so they cannot change.
std::size_t take_buffered_line(std::FILE* file, std::span<char> room) {
    const bool has_threads = __libc_single_threaded == 0;
    if (has_threads) flockfile(file);
    char* const start = file->_IO_read_ptr;
    const auto waiting = static_cast<std::size_t>(std::max<std::ptrdiff_t>(file->_IO_read_end - start, 0));
    const void* newline = waiting != 0 ? std::memchr(start, '\n', std::min(waiting, room.size())) : nullptr;
    const std::size_t size =
        newline != nullptr ? static_cast<std::size_t>(static_cast<const char*>(newline) + 1 - start) : 0;
    if (size != 0) {
        std::memcpy(room.data(), start, size);
        file->_IO_read_ptr += size;
        clearerr_unlocked(file);
    }
    if (has_threads) funlockfile(file);
    return size;
}
#else
std::size_t take_buffered_line(std::FILE* /*file*/, std::span<char> /*room*/) { return 0; }
#endif

std::optional<TemporaryName> make_temporary_file() {
    TemporaryName name{"/tmp/lua_XXXXXX"};
    const int descriptor = mkstemp(name.data());
    if (descriptor < 0) return std::nullopt;
    close(descriptor);
    return name;
}

}  // namespace luapp::rt
