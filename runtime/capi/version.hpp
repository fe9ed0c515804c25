// Which version's C API is being compiled. This folder is built once for each, into an archive of its own.
//
// The functions here have the signatures of Lua 5.4. Where another version lacks one, or gives its name to
// another signature, it is an ordinary C++ function, which that version's files in `versions/` build on.
#pragma once

#include <luapp/dialect.hpp>
#include <luapp/platform.hpp>

#ifndef LUAPP_API_VERSION
#define LUAPP_API_VERSION 54
#define LUAPP_API_RELEASE "5.4"
#endif

/// Shared objects find these in the executable. The build reads this and the next four from the sources.
#define LUAPP_API extern "C" LUAPP_EXPORT

#if LUAPP_API_VERSION >= 52
#define LUAPP_API_FROM_52 LUAPP_API
#else
#define LUAPP_API_FROM_52
#endif

#if LUAPP_API_VERSION >= 53
#define LUAPP_API_FROM_53 LUAPP_API
#else
#define LUAPP_API_FROM_53
#endif

#if LUAPP_API_VERSION >= 54
#define LUAPP_API_FROM_54 LUAPP_API
#else
#define LUAPP_API_FROM_54
#endif

#if LUAPP_API_VERSION == 54
#define LUAPP_API_ONLY_54 LUAPP_API
#else
#define LUAPP_API_ONLY_54
#endif

#define LUAPP_PASTE(a, b) a##b
#define LUAPP_VERSION_NAMED(digits) LUAPP_PASTE(Version::lua, digits)

namespace luapp::rt {

// Not inline, as the rest of the runtime sees the values of Lua 5.4.

/// As `LUA_VERSION_NUM`.
constexpr int version_number = LUAPP_API_VERSION / 10 * 100 + LUAPP_API_VERSION % 10;
/// LuaJIT has the API of Lua 5.1, so only the state's dialect tells those two apart.
constexpr Dialect api_dialect{LUAPP_VERSION_NAMED(LUAPP_API_VERSION), {}};

/// Whether C functions may go on in continuations.
constexpr bool has_continuations = version_number >= 502;

constexpr bool is_served(const Dialect& dialect) {
    return dialect.version == api_dialect.version ||
           (api_dialect.has_lua51_functions() && dialect.has_lua51_functions());
}

/// Whether the program was linked as `luapp-luajit`.
inline bool stands_for_luajit = false;

}  // namespace luapp::rt

#undef LUAPP_VERSION_NAMED
#undef LUAPP_PASTE
