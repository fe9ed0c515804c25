#include "platform/machine.hpp"

#ifdef __APPLE__
#include <mach-o/dyld.h>
#else
#include <sched.h>
#endif

#include <algorithm>
#include <array>
#include <climits>
#include <csignal>
#include <thread>

#include "support/text.hpp"

namespace luapp {

/// Undoes what the parent process may have left us with, and makes a file size limit an ordinary write error.
void set_up_process() {
    // macOS would drop this signal, though it is blocked, if it had no handler.
    std::signal(SIGCHLD, [](int) {});
    // Unlike SIG_IGN, a handler is not passed on to the programs that we start.
    std::signal(SIGXFSZ, [](int) {});
}

#ifdef __APPLE__
unsigned processor_count() { return std::max(std::thread::hardware_concurrency(), 1U); }

Path own_executable() {
    std::array<char, PATH_MAX> path{};
    std::uint32_t size = path.size();
    _NSGetExecutablePath(path.data(), &size);
    return path.data();
}
#else
unsigned processor_count() {
    cpu_set_t allowed;
    return sched_getaffinity(0, sizeof allowed, &allowed) == 0 ? static_cast<unsigned>(CPU_COUNT(&allowed))
                                                               : 1;
}

Path own_executable() { return "/proc/self/exe"; }
#endif

Path user_cache_folder() {
    // The XDG specification has a relative path ignored.
    if (Path base = environment_variable("XDG_CACHE_HOME"); base.is_absolute()) return base;
    if (const Path home = environment_variable("HOME"); home.is_absolute()) return home / ".cache";
    return {};
}

std::vector<Path> split_path_list(std::string_view list) {
    const Words entries = split(list, ':');
    return {entries.begin(), entries.end()};
}

std::vector<Path> system_folders_of_lua_modules() {
    return {"/usr/local/share", "/usr/local/lib", "/usr/share"};
}

std::vector<Path> system_folders_of_lua_headers(const std::string& release) {
    std::vector<Path> folders;
    for (const char* prefix : {"/usr/local/include", "/usr/include"}) {
        for (const std::string& name :
             {"lua" + release, "lua-" + release, "lua" + replace_all(release, ".", "")})
            folders.push_back(Path(prefix) / name);
    }
    return folders;
}

std::vector<Path> system_folders_of_luajit_headers() {
    return {"/usr/local/include/luajit-2.1", "/usr/local/include/luajit-2.0", "/usr/include/luajit-2.1",
            "/usr/include/luajit-2.0"};
}

}  // namespace luapp
