#include "platform/location.hpp"

#include <unistd.h>

namespace luapp::rt {

NormalPath current_folder() {
    std::array<char, sizeof(NormalPath)> text;
    return NormalPath{getcwd(text.data(), text.size()) != nullptr ? text.data() : ""};
}

NormalPath folder_of_executable() {
    std::array<char, sizeof(NormalPath)> text;
    const ssize_t size = readlink("/proc/self/exe", text.data(), text.size());
    const std::string_view path{text.data(), size > 0 ? static_cast<std::size_t>(size) : 0};
    return NormalPath{path.starts_with("/memfd:") ? "" : folder_part(path)};
}

}  // namespace luapp::rt
