// The binary interface of Lua 5.4's C API: the numbers and layouts that code compiled against the stock
// headers relies on, and those of its functions that others here are built on.
#pragma once

#include <cstdarg>
#include <cstddef>
#include <cstdint>

#include "core/control/activation.hpp"
#include "lib/c_api.hpp"

/// Shared objects find these in the executable.
#define LUAPP_API extern "C" LUAPP_EXPORT

namespace luapp::rt {

inline constexpr int version_number = 504;
inline constexpr int max_stack_slots = 1'000'000;
/// The upvalues' indices go down from here.
inline constexpr int registry_index = -max_stack_slots - 1000;
/// As a number of results: all of them.
inline constexpr int all_results = -1;
/// The status that follows those of `Status`.
inline constexpr int file_error_status = 6;

enum class Type : int {
    none = -1,
    nil_value,
    boolean,
    light_userdata,
    number,
    string,
    table,
    function,
    userdata,
    thread
};

/// `lua_Debug`.
struct DebugRecord {
    int event;
    const char* name;
    const char* name_kind;
    const char* what;
    const char* source;
    std::size_t source_length;
    int current_line;
    int first_line;
    int last_line;
    std::uint8_t upvalue_count;
    std::uint8_t parameter_count;
    bool is_vararg;
    bool is_tail_call;
    std::uint16_t first_transferred;
    std::uint16_t transferred_count;
    ShortSource short_source;
    /// Private to the implementation.
    std::uintptr_t activation;
};
static_assert(sizeof(DebugRecord) == 136);

/// `luaL_Buffer`. Macros read and write the first three fields.
struct StringBuffer {
    char* bytes;
    std::size_t capacity;
    std::size_t size;
    lua_State* lua;
    char initial[1024];
};
static_assert(sizeof(StringBuffer) == 1056);

/// `luaL_Reg`.
struct Registration {
    const char* name;
    CFunction function;
};

using ContinuationFunction = int (*)(lua_State* lua, int status, std::intptr_t context);
using Allocator = void* (*)(void* data, void* block, std::size_t old_size, std::size_t new_size);
using Reader = const char* (*)(lua_State* lua, void* data, std::size_t* size);
using Writer = int (*)(lua_State* lua, const void* bytes, std::size_t size, void* data);
using HookFunction = void (*)(lua_State* lua, DebugRecord* record);

LUAPP_API int lua_absindex(lua_State* lua, int index);
LUAPP_API void lua_callk(lua_State* lua, int argument_count, int wanted, std::intptr_t context,
                         ContinuationFunction continuation);
LUAPP_API int lua_checkstack(lua_State* lua, int extra);
LUAPP_API [[noreturn]] int lua_error(lua_State* lua);
LUAPP_API Type lua_getfield(lua_State* lua, int index, const char* key);
LUAPP_API void lua_len(lua_State* lua, int index);
LUAPP_API void lua_pushcclosure(lua_State* lua, CFunction function, int upvalue_count);
LUAPP_API const char* lua_pushlstring(lua_State* lua, const char* text, std::size_t length);
LUAPP_API void lua_setfield(lua_State* lua, int index, const char* key);
LUAPP_API void lua_setglobal(lua_State* lua, const char* name);
LUAPP_API Integer lua_tointegerx(lua_State* lua, int index, int* succeeded);
LUAPP_API const char* lua_tolstring(lua_State* lua, int index, std::size_t* length);
LUAPP_API double lua_tonumberx(lua_State* lua, int index, int* succeeded);
LUAPP_API Type lua_type(lua_State* lua, int index);
LUAPP_API const char* lua_typename(lua_State* lua, Type type);

LUAPP_API void luaL_addlstring(StringBuffer* buffer, const char* text, std::size_t length);
LUAPP_API void luaL_buffinit(lua_State* lua, StringBuffer* buffer);
LUAPP_API void luaL_checkstack(lua_State* lua, int extra, const char* purpose);
LUAPP_API int luaL_getsubtable(lua_State* lua, int index, const char* key);

}  // namespace luapp::rt
