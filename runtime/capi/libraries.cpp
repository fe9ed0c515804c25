// Opening libraries.
#include "lib/libraries.hpp"

#include "capi/api_state.hpp"
#include "capi/stack.hpp"
#include "core/tables/table.hpp"
#include "core/text/string.hpp"

namespace luapp::rt {
namespace {

int push_library(lua_State* lua, Table* (*open)(State&), const char* name) {
    Table* library = open(lua->state);
    if (api_dialect.has_lua51_functions()) publish_library(lua->state, name, library);
    push(lua, value_of(library));
    return 1;
}

}  // namespace

LUAPP_API int luaopen_base(lua_State* lua) {
    const int count = push_library(lua, open_base, "_G");
    return api_dialect.has_lua51_functions() ? count + push_library(lua, open_coroutine, "coroutine") : count;
}

LUAPP_API int luaopen_package(lua_State* lua) { return push_library(lua, open_package, "package"); }
LUAPP_API_FROM_52 int luaopen_coroutine(lua_State* lua) {
    return push_library(lua, open_coroutine, "coroutine");
}
LUAPP_API int luaopen_table(lua_State* lua) { return push_library(lua, open_table, "table"); }
LUAPP_API int luaopen_io(lua_State* lua) { return push_library(lua, open_io, "io"); }
LUAPP_API int luaopen_os(lua_State* lua) { return push_library(lua, open_os, "os"); }
LUAPP_API int luaopen_string(lua_State* lua) { return push_library(lua, open_string, "string"); }
LUAPP_API int luaopen_math(lua_State* lua) { return push_library(lua, open_math, "math"); }
LUAPP_API_FROM_53 int luaopen_utf8(lua_State* lua) { return push_library(lua, open_utf8, "utf8"); }
LUAPP_API int luaopen_debug(lua_State* lua) { return push_library(lua, open_debug, "debug"); }

LUAPP_API_FROM_52 void luaL_requiref(lua_State* lua, const char* name, CFunction open, int makes_global) {
    State& state = lua->state;
    luaL_getsubtable(lua, registry_index, loaded_key);
    lua_getfield(lua, -1, name);
    if (version_number == 502 || !peek(lua, -1).is_truthy()) {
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
    if constexpr (api_dialect.is_classic()) return open_libraries(lua->state);
    static constexpr Registration libraries[] = {
        {"_G", luaopen_base},       {"package", luaopen_package}, {"coroutine", luaopen_coroutine},
        {"table", luaopen_table},   {"io", luaopen_io},           {"os", luaopen_os},
        {"string", luaopen_string}, {"math", luaopen_math},       {"utf8", luaopen_utf8},
        {"debug", luaopen_debug}};
    for (const Registration& library : libraries) {
        luaL_requiref(lua, library.name, library.function, 1);
        pop(lua);
    }
    if constexpr (api_dialect.has_bit32()) publish_library(lua->state, "bit32", open_bit32(lua->state));
}

}  // namespace luapp::rt
