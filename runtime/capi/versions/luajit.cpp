// What LuaJIT adds to Lua 5.1's API.
//
// Many modules for Lua 5.1 bring functions of these names along. So each here gives way to another
// definition, and nothing else in the runtime calls it.
#include "capi/stack.hpp"
#include "capi/versions/until_52.hpp"
#include "core/text/string.hpp"
#include "lib/libraries.hpp"
#include "lib/stream.hpp"
#include "platform/commands.hpp"

namespace luapp::rt::layer {
namespace {

int push_luajit_library(lua_State* lua, Builtin table) {
    State& state = lua->state;
    if (!state.dialect.has_luajit_libraries())
        raise_at_caller(state, "the library '%s' needs --std luajit", name_of_library(table));
    Table* library = open_classic_library(state, table);
    publish_library(state, name_of_library(table), library);
    push(lua, value_of(library));
    return 1;
}

}  // namespace

LUAPP_API LUAPP_REPLACEABLE const double* lua_version(lua_State* /*lua*/) {
    static constexpr double number = version_number;
    return &number;
}

LUAPP_API LUAPP_REPLACEABLE void lua_copy(lua_State* lua, int from, int to) { rt::lua_copy(lua, from, to); }
LUAPP_API LUAPP_REPLACEABLE int lua_isyieldable(lua_State* lua) { return rt::lua_isyieldable(lua); }

LUAPP_API LUAPP_REPLACEABLE double lua_tonumberx(lua_State* lua, int index, int* succeeded) {
    return rt::lua_tonumberx(lua, index, succeeded);
}

LUAPP_API LUAPP_REPLACEABLE Integer lua_tointegerx(lua_State* lua, int index, int* succeeded) {
    return rt::lua_tointegerx(lua, index, succeeded);
}

LUAPP_API LUAPP_REPLACEABLE void* lua_upvalueid(lua_State* lua, int index, int number) {
    return rt::lua_upvalueid(lua, index, number);
}

LUAPP_API LUAPP_REPLACEABLE void lua_upvaluejoin(lua_State* lua, int changed, int number, int source,
                                                 int source_number) {
    rt::lua_upvaluejoin(lua, changed, number, source, source_number);
}

LUAPP_API LUAPP_REPLACEABLE int lua_loadx(lua_State* lua, Reader reader, void* data, const char* name,
                                          const char* mode) {
    return rt::lua_load(lua, reader, data, name, mode);
}

LUAPP_API LUAPP_REPLACEABLE int luaL_loadbufferx(lua_State* lua, const char* bytes, std::size_t size,
                                                 const char* name, const char* mode) {
    return rt::luaL_loadbufferx(lua, bytes, size, name, mode);
}

LUAPP_API LUAPP_REPLACEABLE int luaL_loadfilex(lua_State* lua, const char* path, const char* mode) {
    return rt::luaL_loadfilex(lua, path, mode);
}

LUAPP_API LUAPP_REPLACEABLE void luaL_setfuncs(lua_State* lua, const Registration* functions,
                                               int upvalue_count) {
    rt::luaL_setfuncs(lua, functions, upvalue_count);
}

LUAPP_API LUAPP_REPLACEABLE void luaL_pushmodule(lua_State* lua, const char* name, int /*size*/) {
    push_module(lua, name);
}

LUAPP_API LUAPP_REPLACEABLE void luaL_setmetatable(lua_State* lua, const char* name) {
    rt::luaL_setmetatable(lua, name);
}

LUAPP_API LUAPP_REPLACEABLE void* luaL_testudata(lua_State* lua, int position, const char* name) {
    return rt::luaL_testudata(lua, position, name);
}

LUAPP_API LUAPP_REPLACEABLE void luaL_traceback(lua_State* lua, lua_State* traced, const char* message,
                                                int level) {
    rt::luaL_traceback(lua, traced, message, level);
}

LUAPP_API LUAPP_REPLACEABLE int luaL_fileresult(lua_State* lua, int succeeded, const char* path) {
    return rt::luaL_fileresult(lua, succeeded, path);
}

/// With the results of Lua 5.2, though the library has those of Lua 5.1.
LUAPP_API LUAPP_REPLACEABLE int luaL_execresult(lua_State* lua, int status) {
    if (status == -1) return rt::luaL_fileresult(lua, 0, nullptr);
    const CommandEnd end = command_end(status);
    push(lua, status == 0 ? boolean(true) : nil);
    push(lua, string_value(lua->state, end.is_signal ? "signal" : "exit"));
    push(lua, integer(end.number));
    return 3;
}

LUAPP_API LUAPP_REPLACEABLE int luaopen_bit(lua_State* lua) { return push_luajit_library(lua, Builtin::bit); }
LUAPP_API LUAPP_REPLACEABLE int luaopen_jit(lua_State* lua) { return push_luajit_library(lua, Builtin::jit); }

/// There is no compiler to control. Only turning it off or flushing it counts as a success.
LUAPP_API LUAPP_REPLACEABLE int luaJIT_setmode(lua_State* /*lua*/, int /*index*/, int mode) {
    constexpr int turns_on = 0x100;
    return static_cast<int>((mode & turns_on) == 0);
}

}  // namespace luapp::rt::layer
