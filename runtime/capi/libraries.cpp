// Opening libraries.
#include "lib/libraries.hpp"

#include <algorithm>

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

bool is_standard(std::string_view name, CFunction open) {
    return std::any_of(
        std::begin(standard_libraries), std::end(standard_libraries),
        [&](const Registration& library) { return library.name == name && library.function == open; });
}

/// `watch_builtins` takes whatever it finds in a builtin's place for that builtin. So the globals that it has
/// yet to see must be nil, or come from the standard library that has just been opened.
bool may_watch_builtins(State& state, std::string_view library) {
    return std::all_of(std::begin(builtin_places), std::end(builtin_places), [&](const BuiltinPlace& place) {
        const bool is_known = !state.builtins[static_cast<std::size_t>(place.builtin)].is_nil();
        if (is_known || place.home != Builtin::globals || raw_get(state, state.globals, place.key).is_nil())
            return true;
        const bool is_library = place.builtin <= Builtin::table;
        return library == (is_library ? place.key : "_G");
    });
}

}  // namespace

LUAPP_API void luaL_requiref(lua_State* lua, const char* name, CFunction open, int makes_global) {
    State& state = lua->state;
    luaL_getsubtable(lua, registry_index, loaded_key);
    lua_getfield(lua, -1, name);
    const bool is_new = !peek(lua, -1).is_truthy();
    if (is_new) {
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
    if (is_new && is_standard(name, open) && may_watch_builtins(state, name)) watch_builtins(state);
}

LUAPP_API void luaL_openlibs(lua_State* lua) {
    for (const Registration& library : standard_libraries) {
        luaL_requiref(lua, library.name, library.function, 1);
        pop(lua);
    }
}

}  // namespace luapp::rt
