#include "platform/machine.hpp"

#include <fcntl.h>
#include <io.h>
#include <windows.h>

#include <algorithm>
#include <cstdio>
#include <thread>

#include "platform/windows/utf8_manifest.hpp"
#include "support/text.hpp"

namespace luapp {

/// What luapp prints has the same bytes on every system.
void set_up_process() {
    _setmode(_fileno(stdout), _O_BINARY);
    _setmode(_fileno(stderr), _O_BINARY);
}

unsigned processor_count() { return std::max(std::thread::hardware_concurrency(), 1U); }

Path own_executable() {
    constexpr DWORD longest_path = 32768;
    std::wstring path(longest_path, L'\0');
    path.resize(GetModuleFileNameW(nullptr, path.data(), longest_path));
    return path;
}

Path user_cache_folder() {
    for (const char* variable : {"XDG_CACHE_HOME", "LOCALAPPDATA"}) {
        if (Path base = environment_variable(variable); base.is_absolute()) return base;
    }
    return {};
}

std::vector<Path> split_path_list(std::string_view list) {
    const Words entries = split(replace_all(list, "\"", ""), ';');
    return {entries.begin(), entries.end()};
}

// Windows has no places for these.
std::vector<Path> system_folders_of_lua_modules() { return {}; }
std::vector<Path> system_folders_of_lua_headers(const std::string& /*release*/) { return {}; }
std::vector<Path> system_folders_of_luajit_headers() { return {}; }

}  // namespace luapp
