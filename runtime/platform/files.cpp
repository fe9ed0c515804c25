#include "platform/files.hpp"

#include <unistd.h>

#include <cstdlib>

namespace luapp::rt {

std::FILE* open_memory(std::string_view contents) {
    // The mode keeps it from writing.
    return fmemopen(const_cast<char*>(contents.data()), contents.size(), "r");
}

std::optional<std::int64_t> seek(std::FILE* file, std::int64_t offset, int origin) {
    if (fseeko(file, offset, origin) != 0) return std::nullopt;
    return ftello(file);
}

std::optional<TemporaryName> make_temporary_file() {
    TemporaryName name{"/tmp/lua_XXXXXX"};
    const int descriptor = mkstemp(name.data());
    if (descriptor < 0) return std::nullopt;
    close(descriptor);
    return name;
}

}  // namespace luapp::rt
