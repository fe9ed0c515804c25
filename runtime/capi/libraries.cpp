// Opening libraries.
#include "lib/libraries.hpp"

#include "capi/api_state.hpp"
#include "capi/stack.hpp"
#include "core/tables/table.hpp"
#include "core/text/string.hpp"

namespace luapp::rt {
namespace {

int push_library(lua_State* lua, Table* (*open)(State&)) {
    push(lua, value_of(open(lua->state)));
    return 1;
}

}  // namespace

LUAPP_API int luaopen_base(lua_State* lua) { return push_library(lua, open_base); }
LUAPP_API int luaopen_package(lua_State* lua) { return push_library(lua, open_package); }
LUAPP_API int luaopen_coroutine(lua_State* lua) { return push_library(lua, open_coroutine); }
LUAPP_API int luaopen_table(lua_State* lua) { return push_library(lua, open_table); }
LUAPP_API int luaopen_io(lua_State* lua) { return push_library(lua, open_io); }
LUAPP_API int luaopen_os(lua_State* lua) { return push_library(lua, open_os); }
LUAPP_API int luaopen_string(lua_State* lua) { return push_library(lua, open_string); }
LUAPP_API int luaopen_math(lua_State* lua) { return push_library(lua, open_math); }
LUAPP_API int luaopen_utf8(lua_State* lua) { return push_library(lua, open_utf8); }
LUAPP_API int luaopen_debug(lua_State* lua) { return push_library(lua, open_debug); }

namespace {

constexpr Registration standard_libraries[] = {
    {"_G", luaopen_base},       {"package", luaopen_package}, {"coroutine", luaopen_coroutine},
    {"table", luaopen_table},   {"io", luaopen_io},           {"os", luaopen_os},
    {"string", luaopen_string}, {"math", luaopen_math},       {"utf8", luaopen_utf8},
    {"debug", luaopen_debug}};

}  // namespace

LUAPP_API void luaL_requiref(lua_State* lua, const char* name, CFunction open, int makes_global) {
    State& state = lua->state;
    luaL_getsubtable(lua, registry_index, loaded_key);
    lua_getfield(lua, -1, name);
    if (!peek(lua, -1).is_truthy()) {
        replace(lua, -1, light_function(state, open));
        push(lua, string_value(state, name));
        lua_callk(lua, 1, 1, 0, nullptr);
        push(lua, peek(lua, -1));
        lua_setfield(lua, -3, name);
    }
    const Value module = pop(lua);
    replace(lua, -1, module);
    if (makes_global == 0) return;
    push(lua, module);
    lua_setglobal(lua, name);
}

LUAPP_API void luaL_openlibs(lua_State* lua) {
    for (const Registration& library : standard_libraries) {
        luaL_requiref(lua, library.name, library.function, 1);
        pop(lua);
    }
}

}  // namespace luapp::rt
