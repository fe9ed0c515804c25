#include "platform/location.hpp"

#include <windows.h>

namespace luapp::rt {

NormalPath current_folder() {
    std::array<char, sizeof(NormalPath)> text;
    const DWORD size = GetCurrentDirectoryA(text.size(), text.data());
    return NormalPath{{text.data(), size < text.size() ? size : 0}};
}

NormalPath folder_of_executable() {
    std::array<char, sizeof(NormalPath)> text;
    const DWORD size = GetModuleFileNameA(nullptr, text.data(), text.size());
    return NormalPath{folder_part({text.data(), size < text.size() ? size : 0})};
}

}  // namespace luapp::rt
