#include "platform/machine.hpp"

#include <sched.h>

#include "support/text.hpp"

namespace luapp {

unsigned processor_count() {
    cpu_set_t allowed;
    return sched_getaffinity(0, sizeof allowed, &allowed) == 0 ? static_cast<unsigned>(CPU_COUNT(&allowed))
                                                               : 1;
}

Path own_executable() { return "/proc/self/exe"; }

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

std::vector<Path> system_folders_of_c_modules() {
    return {"/usr/local/lib", "/usr/lib/" LUAPP_LIBRARY_ARCHITECTURE, "/usr/lib64", "/usr/lib"};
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

std::vector<std::string_view> rock_platforms() { return {"unix", "linux"}; }

}  // namespace luapp
