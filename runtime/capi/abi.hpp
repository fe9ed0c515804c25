// The binary interface of the C API: the numbers and layouts that code compiled against the stock
// headers relies on, and those of its functions that others here are built on.
#pragma once

#include <cstdarg>
#include <cstddef>
#include <cstdint>

#include "capi/debug_record.hpp"
#include "capi/version.hpp"
#include "core/control/error.hpp"
#include "lib/c_api.hpp"

namespace luapp::rt {

inline constexpr int max_stack_slots = 1'000'000;
/// The highest of the pseudo-indices.
constexpr int registry_index = version_number == 501  ? -10'000
                               : version_number < 505 ? -max_stack_slots - 1000
                                                      : -(INT32_MAX / 2 + 1000);
// Only Lua 5.1 has these two.
constexpr int environment_index = registry_index - 1;
constexpr int globals_index = registry_index - 2;
/// The upvalues' indices go down from here.
constexpr int first_upvalue_index =
    (api_dialect.has_function_environments() ? globals_index : registry_index) - 1;
/// As a number of results: all of them.
inline constexpr int all_results = -1;

/// Two versions have a status for errors in finalisers, which comes before that for errors in handlers.
constexpr int handler_error_status = version_number == 502 || version_number == 503 ? 6 : 5;
constexpr int file_error_status = handler_error_status + 1;

LUAPP_INLINE constexpr int code_of(Status status) {
    return status == Status::handler_error ? handler_error_status : static_cast<int>(status);
}

enum class Comparison : int { equal, less, at_most };

/// As Lua 5.4 numbers them.
enum class CollectorRequest : int {
    stop,
    restart,
    collect,
    count_kilobytes,
    count_remainder,
    step,
    set_pause,
    set_step_multiplier,
    is_running = 9,
    generational,
    incremental,
};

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

/// `luaL_Buffer` from Lua 5.2 on. Macros read and write the first three fields.
struct StringBuffer {
    char* bytes;
    std::size_t capacity;
    std::size_t size;
    lua_State* lua;
    char initial[version_number >= 504 ? 1024 : 8192];
};
static_assert(offsetof(StringBuffer, initial) == 4 * sizeof(void*));

/// `luaL_Reg`.
struct Registration {
    const char* name;
    CFunction function;
};

/// As `LUAL_NUMSIZES`.
inline constexpr std::size_t own_number_sizes = sizeof(Integer) * 16 + sizeof(double);

using ContinuationFunction = int (*)(lua_State* lua, int status, std::intptr_t context);
using Allocator = void* (*)(void* data, void* block, std::size_t old_size, std::size_t new_size);
using Reader = const char* (*)(lua_State* lua, void* data, std::size_t* size);
using Writer = int (*)(lua_State* lua, const void* bytes, std::size_t size, void* data);
using HookFunction = void (*)(lua_State* lua, DebugRecord* record);

LUAPP_API_FROM_52 int lua_absindex(lua_State* lua, int index);
LUAPP_API_FROM_53 void lua_arith(lua_State* lua, int operation);
LUAPP_API_FROM_53 void lua_callk(lua_State* lua, int argument_count, int wanted, std::intptr_t context,
                                 ContinuationFunction continuation);
LUAPP_API int lua_checkstack(lua_State* lua, int extra);
LUAPP_API_FROM_52 int lua_compare(lua_State* lua, int first, int second, Comparison comparison);
LUAPP_API_FROM_52 void lua_copy(lua_State* lua, int from, int to);
LUAPP_API_FROM_53 int lua_dump(lua_State* lua, Writer writer, void* data, int strip);
LUAPP_API [[noreturn]] int lua_error(lua_State* lua);
LUAPP_API_ONLY_54 int lua_gc(lua_State* lua, CollectorRequest request, ...);
LUAPP_API Type lua_getfield(lua_State* lua, int index, const char* key);
LUAPP_API_FROM_54 Type lua_getiuservalue(lua_State* lua, int index, int number);
LUAPP_API_FROM_53 int lua_isyieldable(lua_State* lua);
LUAPP_API_FROM_52 void lua_len(lua_State* lua, int index);
LUAPP_API_FROM_52 int lua_load(lua_State* lua, Reader reader, void* data, const char* name, const char* mode);
LUAPP_API_FROM_54 void* lua_newuserdatauv(lua_State* lua, std::size_t size, int user_value_count);
LUAPP_API_FROM_53 int lua_pcallk(lua_State* lua, int argument_count, int wanted, int handler_index,
                                 std::intptr_t context, ContinuationFunction continuation);
LUAPP_API void lua_pushcclosure(lua_State* lua, CFunction function, int upvalue_count);
LUAPP_API const char* lua_pushlstring(lua_State* lua, const char* text, std::size_t length);
LUAPP_API_FROM_53 Type lua_rawgeti(lua_State* lua, int index, Integer key);
LUAPP_API_FROM_52 Unsigned lua_rawlen(lua_State* lua, int index);
LUAPP_API_FROM_53 void lua_rawseti(lua_State* lua, int index, Integer key);
LUAPP_API_FROM_54 int lua_resume(lua_State* lua, lua_State* from, int argument_count, int* result_count);
LUAPP_API_FROM_53 void lua_rotate(lua_State* lua, int index, int distance);
LUAPP_API void lua_setfield(lua_State* lua, int index, const char* key);
LUAPP_API_FROM_52 void lua_setglobal(lua_State* lua, const char* name);
LUAPP_API_FROM_53 void lua_sethook(lua_State* lua, HookFunction hook, int mask, int period);
LUAPP_API_FROM_54 int lua_setiuservalue(lua_State* lua, int index, int number);
LUAPP_API_FROM_52 Integer lua_tointegerx(lua_State* lua, int index, int* succeeded);
LUAPP_API const char* lua_tolstring(lua_State* lua, int index, std::size_t* length);
LUAPP_API_FROM_52 double lua_tonumberx(lua_State* lua, int index, int* succeeded);
LUAPP_API Type lua_type(lua_State* lua, int index);
LUAPP_API const char* lua_typename(lua_State* lua, Type type);
LUAPP_API_FROM_52 void* lua_upvalueid(lua_State* lua, int index, int number);
LUAPP_API_FROM_52 void lua_upvaluejoin(lua_State* lua, int changed, int number, int source,
                                       int source_number);
LUAPP_API_FROM_53 int lua_yieldk(lua_State* lua, int count, std::intptr_t context,
                                 ContinuationFunction continuation);

LUAPP_API double luaL_checknumber(lua_State* lua, int position);
LUAPP_API void luaL_checkstack(lua_State* lua, int extra, const char* purpose);
LUAPP_API_FROM_53 void luaL_checkversion_(lua_State* lua, double version, std::size_t number_sizes);
LUAPP_API_FROM_52 int luaL_fileresult(lua_State* lua, int succeeded, const char* path);
LUAPP_API_FROM_53 Type luaL_getmetafield(lua_State* lua, int index, const char* key);
LUAPP_API_FROM_52 int luaL_getsubtable(lua_State* lua, int index, const char* key);
LUAPP_API_FROM_52 int luaL_loadbufferx(lua_State* lua, const char* bytes, std::size_t size, const char* name,
                                       const char* mode);
LUAPP_API_FROM_52 int luaL_loadfilex(lua_State* lua, const char* path, const char* mode);
LUAPP_API_FROM_52 void luaL_requiref(lua_State* lua, const char* name, CFunction open, int makes_global);
LUAPP_API_FROM_52 void luaL_setfuncs(lua_State* lua, const Registration* functions, int upvalue_count);
LUAPP_API_FROM_52 void luaL_setmetatable(lua_State* lua, const char* name);
LUAPP_API_FROM_52 void* luaL_testudata(lua_State* lua, int position, const char* name);
LUAPP_API_FROM_52 void luaL_traceback(lua_State* lua, lua_State* traced, const char* message, int level);
LUAPP_API_FROM_54 [[noreturn]] int luaL_typeerror(lua_State* lua, int position, const char* expected);

LUAPP_API int luaopen_base(lua_State* lua);
LUAPP_API_FROM_52 int luaopen_coroutine(lua_State* lua);
LUAPP_API int luaopen_debug(lua_State* lua);
LUAPP_API int luaopen_io(lua_State* lua);
LUAPP_API int luaopen_math(lua_State* lua);
LUAPP_API int luaopen_os(lua_State* lua);
LUAPP_API int luaopen_package(lua_State* lua);
LUAPP_API int luaopen_string(lua_State* lua);
LUAPP_API int luaopen_table(lua_State* lua);
LUAPP_API_FROM_53 int luaopen_utf8(lua_State* lua);

}  // namespace luapp::rt
