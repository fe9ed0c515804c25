// What the machine that runs luapp has, and where it keeps things.
#pragma once

#include <string>
#include <vector>

#include "platform/files.hpp"

namespace luapp {

/// The first thing for `main` to do.
void set_up_process();

/// Those that this process may use.
unsigned processor_count();

/// On Linux, it leads to the running file even when that has been replaced.
Path own_executable();

/// Where the user's programs keep their caches. Empty if there is no such place.
Path user_cache_folder();

/// The entries of a list such as the value of `PATH`.
std::vector<Path> split_path_list(std::string_view list);

/// The folders in whose `lua/VERSION` modules are installed.
std::vector<Path> system_folders_of_lua_modules();
/// Where packages put the headers of that release of Lua.
std::vector<Path> system_folders_of_lua_headers(const std::string& release);
std::vector<Path> system_folders_of_luajit_headers();

}  // namespace luapp
