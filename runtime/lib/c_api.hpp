// How the library reaches the Lua C API, which most programs do not link. `install_c_api` points
// `State::c_api` at one of these.
#pragma once

#include "core/state.hpp"

namespace luapp::rt {

using CFunction = int (*)(lua_State*);

struct LoadedSymbol {
    enum class Failure : std::uint8_t { none, no_library, no_symbol };

    Failure failure;
    /// The function, `true` for the symbol "*", or after a failure the system's message.
    Value value;
};

struct CApi {
    /// As `package.loadlib`. The symbol "*" only links the library, and makes its symbols global.
    /// Null in a static executable.
    LoadedSymbol (*load_symbol)(State& state, const char* path, const char* symbol);
    /// A Lua value for a linked `luaopen_*` function.
    Value (*wrap)(State& state, CFunction function);
    /// Closes a file handle that C code has made.
    Results (*close_foreign)(State& state, Value handle);
};

enum class StreamKind : std::uint8_t;

/// C code may call the `closef` of one of the library's streams, which comes here. The C API sets it, to push
/// the results of `close_stream` for the handle at index 1.
inline int (*close_stream_from_c)(lua_State* thread, StreamKind kind) = nullptr;

}  // namespace luapp::rt
