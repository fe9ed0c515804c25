// What the system is called, and where it keeps Lua's modules.
#pragma once

#include <string_view>

namespace luapp::rt {

/// `#` stands for the release.
struct ModulePaths {
    std::string_view lua;
    std::string_view c;
};

#ifdef _WIN32

inline constexpr char module_separator[] = "\\";
/// As `package.config`.
inline constexpr std::string_view module_configuration = "\\\n;\n?\n!\n-\n";
/// Whether `!` in a path stands for the folder of the executable.
inline constexpr bool paths_name_the_executable = true;

inline constexpr ModulePaths usual_paths{
    R"(!\lua\?.lua;!\lua\?\init.lua;!\?.lua;!\?\init.lua;!\..\share\lua\#\?.lua;)"
    R"(!\..\share\lua\#\?\init.lua;.\?.lua;.\?\init.lua)",
    R"(!\?.dll;!\..\lib\lua\#\?.dll;!\loadall.dll;.\?.dll)"};
inline constexpr ModulePaths lua51_paths{R"(.\?.lua;!\lua\?.lua;!\lua\?\init.lua;!\?.lua;!\?\init.lua)",
                                         R"(.\?.dll;!\?.dll;!\loadall.dll)"};
inline constexpr ModulePaths luajit_paths{R"(.\?.lua;!\lua\?.lua;!\lua\?\init.lua;)", lua51_paths.c};
inline constexpr ModulePaths lua52_paths{R"(!\lua\?.lua;!\lua\?\init.lua;!\?.lua;!\?\init.lua;.\?.lua)",
                                         R"(!\?.dll;!\loadall.dll;.\?.dll)"};

#else

inline constexpr char module_separator[] = "/";
inline constexpr std::string_view module_configuration = "/\n;\n?\n!\n-\n";
inline constexpr bool paths_name_the_executable = false;

// On Linux, as Debian's interpreters have them.
#if defined(__linux__) && defined(__x86_64__)
#define LUAPP_MULTIARCH_FOLDER "/usr/lib/x86_64-linux-gnu/lua/#/?.so;"
#elif defined(__linux__)
#define LUAPP_MULTIARCH_FOLDER "/usr/lib/aarch64-linux-gnu/lua/#/?.so;"
#else
#define LUAPP_MULTIARCH_FOLDER
#endif

inline constexpr ModulePaths usual_paths{
    "/usr/local/share/lua/#/?.lua;/usr/local/share/lua/#/?/init.lua;"
    "/usr/local/lib/lua/#/?.lua;/usr/local/lib/lua/#/?/init.lua;"
    "/usr/share/lua/#/?.lua;/usr/share/lua/#/?/init.lua;./?.lua;./?/init.lua",
    "/usr/local/lib/lua/#/?.so;" LUAPP_MULTIARCH_FOLDER
    "/usr/lib/lua/#/?.so;/usr/local/lib/lua/#/loadall.so;./?.so"};
inline constexpr ModulePaths lua51_paths{
    "./?.lua;/usr/local/share/lua/#/?.lua;/usr/local/share/lua/#/?/init.lua;/usr/local/lib/lua/#/?.lua;"
    "/usr/local/lib/lua/#/?/init.lua;/usr/share/lua/#/?.lua;/usr/share/lua/#/?/init.lua",
    "./?.so;/usr/local/lib/lua/#/?.so;" LUAPP_MULTIARCH_FOLDER
    "/usr/lib/lua/#/?.so;/usr/local/lib/lua/#/loadall.so"};
inline constexpr ModulePaths luajit_paths{
    "./?.lua;/usr/share/luajit-2.1.0-beta3/?.lua;/usr/local/share/lua/#/?.lua;"
    "/usr/local/share/lua/#/?/init.lua;/usr/share/lua/#/?.lua;/usr/share/lua/#/?/init.lua",
    "./?.so;/usr/local/lib/lua/#/?.so;" LUAPP_MULTIARCH_FOLDER "/usr/local/lib/lua/#/loadall.so"};
inline constexpr ModulePaths lua52_paths{usual_paths.lua.substr(0, usual_paths.lua.rfind(';')),
                                         usual_paths.c};

#endif

/// As LuaJIT's `jit.os`.
#if defined(_WIN32)
inline constexpr char system_name[] = "Windows";
#elif defined(__APPLE__)
inline constexpr char system_name[] = "OSX";
#elif defined(__linux__)
inline constexpr char system_name[] = "Linux";
#else
inline constexpr char system_name[] = "Other";
#endif

/// As its `jit.arch`.
#if defined(__x86_64__)
inline constexpr char processor_name[] = "x64";
#elif defined(__aarch64__)
inline constexpr char processor_name[] = "arm64";
#else
inline constexpr char processor_name[] = "wasm32";
#endif

}  // namespace luapp::rt
