// Where the system keeps Lua's modules.
#pragma once

#include <string_view>

#ifdef __x86_64__
#define LUAPP_MULTIARCH "x86_64-linux-gnu"
#else
#define LUAPP_MULTIARCH "aarch64-linux-gnu"
#endif

namespace luapp::rt {

// `#` stands for the release.
inline constexpr std::string_view default_lua_path =
    "/usr/local/share/lua/#/?.lua;/usr/local/share/lua/#/?/init.lua;"
    "/usr/local/lib/lua/#/?.lua;/usr/local/lib/lua/#/?/init.lua;"
    "/usr/share/lua/#/?.lua;/usr/share/lua/#/?/init.lua;./?.lua;./?/init.lua";
inline constexpr std::string_view default_c_path =
    "/usr/local/lib/lua/#/?.so;/usr/lib/" LUAPP_MULTIARCH
    "/lua/#/?.so;/usr/lib/lua/#/?.so;/usr/local/lib/lua/#/loadall.so;./?.so";

}  // namespace luapp::rt
