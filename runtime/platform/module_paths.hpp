// What the system is called, and where it keeps Lua's modules.
#pragma once

#include <string_view>

#ifdef __x86_64__
#define LUAPP_MULTIARCH "x86_64-linux-gnu"
#define LUAPP_PROCESSOR "x64"
#else
#define LUAPP_MULTIARCH "aarch64-linux-gnu"
#define LUAPP_PROCESSOR "arm64"
#endif

namespace luapp::rt {

// As Debian's interpreters have them. `#` stands for the release.
inline constexpr std::string_view default_lua_path =
    "/usr/local/share/lua/#/?.lua;/usr/local/share/lua/#/?/init.lua;"
    "/usr/local/lib/lua/#/?.lua;/usr/local/lib/lua/#/?/init.lua;"
    "/usr/share/lua/#/?.lua;/usr/share/lua/#/?/init.lua;./?.lua;./?/init.lua";
inline constexpr std::string_view default_c_path =
    "/usr/local/lib/lua/#/?.so;/usr/lib/" LUAPP_MULTIARCH
    "/lua/#/?.so;/usr/lib/lua/#/?.so;/usr/local/lib/lua/#/loadall.so;./?.so";

/// As `package.config`.
inline constexpr std::string_view module_configuration = "/\n;\n?\n!\n-\n";

struct ModulePaths {
    std::string_view lua;
    std::string_view c;
};

inline constexpr ModulePaths lua51_paths{
    "./?.lua;/usr/local/share/lua/#/?.lua;/usr/local/share/lua/#/?/init.lua;/usr/local/lib/lua/#/?.lua;"
    "/usr/local/lib/lua/#/?/init.lua;/usr/share/lua/#/?.lua;/usr/share/lua/#/?/init.lua",
    "./?.so;/usr/local/lib/lua/#/?.so;/usr/lib/" LUAPP_MULTIARCH
    "/lua/#/?.so;/usr/lib/lua/#/?.so;/usr/local/lib/lua/#/loadall.so"};
inline constexpr ModulePaths luajit_paths{
    "./?.lua;/usr/share/luajit-2.1.0-beta3/?.lua;/usr/local/share/lua/#/?.lua;"
    "/usr/local/share/lua/#/?/init.lua;/usr/share/lua/#/?.lua;/usr/share/lua/#/?/init.lua",
    "./?.so;/usr/local/lib/lua/#/?.so;/usr/lib/" LUAPP_MULTIARCH
    "/lua/#/?.so;/usr/local/lib/lua/#/loadall.so"};
inline constexpr ModulePaths lua52_paths{default_lua_path.substr(0, default_lua_path.rfind(';')),
                                         default_c_path};

// As LuaJIT's `jit.os` and `jit.arch`.
inline constexpr char system_name[] = "Linux";
inline constexpr char processor_name[] = LUAPP_PROCESSOR;

}  // namespace luapp::rt
