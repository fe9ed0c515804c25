#include "platform/location.hpp"

#include <unistd.h>

#ifdef __APPLE__
#include <mach-o/dyld.h>

#include <climits>
#include <cstdlib>
#endif

namespace luapp::rt {

NormalPath current_folder() {
    std::array<char, sizeof(NormalPath)> text;
    return NormalPath{getcwd(text.data(), text.size()) != nullptr ? text.data() : ""};
}

#if defined(__APPLE__)
NormalPath folder_of_executable() {
    std::array<char, PATH_MAX> named;
    std::array<char, PATH_MAX> real;
    std::uint32_t size = named.size();
    const bool is_known =
        _NSGetExecutablePath(named.data(), &size) == 0 && realpath(named.data(), real.data()) != nullptr;
    return NormalPath{is_known ? folder_part(real.data()) : ""};
}
#elif defined(__EMSCRIPTEN__)
NormalPath folder_of_executable() { return NormalPath{""}; }
#else
NormalPath folder_of_executable() {
    std::array<char, sizeof(NormalPath)> text;
    const ssize_t size = readlink("/proc/self/exe", text.data(), text.size());
    const std::string_view path{text.data(), size > 0 ? static_cast<std::size_t>(size) : 0};
    return NormalPath{path.starts_with("/memfd:") ? "" : folder_part(path)};
}
#endif

}  // namespace luapp::rt
