// The functions of Lua 5.1's API that later versions have changed or dropped.
#include <cstring>

#include "capi/functions.hpp"
#include "capi/versions/until_52.hpp"
#include "core/tables/table.hpp"
#include "lib/classic/coroutine.hpp"
#include "lib/classic/package.hpp"
#include "lib/stream.hpp"

namespace luapp::rt::layer {

LUAPP_API double lua_tonumber(lua_State* lua, int index) { return lua_tonumberx(lua, index, nullptr); }
LUAPP_API Integer lua_tointeger(lua_State* lua, int index) { return lua_tointegerx(lua, index, nullptr); }

LUAPP_API std::size_t lua_objlen(lua_State* lua, int index) {
    if (peek(lua, index).is_number()) lua_tolstring(lua, index, nullptr);
    return to_size(lua_rawlen(lua, index));
}

LUAPP_API int lua_equal(lua_State* lua, int first, int second) {
    return lua_compare(lua, first, second, Comparison::equal);
}

LUAPP_API int lua_lessthan(lua_State* lua, int first, int second) {
    return lua_compare(lua, first, second, Comparison::less);
}

LUAPP_API void* lua_newuserdata(lua_State* lua, std::size_t size) {
    static_assert(sizeof(Stream) <= granule);
    void* bytes = lua_newuserdatauv(lua, size, 1);
    // It may become a file handle, which must not pass for one of the library's that lay here before.
    if (size != 0) std::memset(bytes, 0, sizeof(Stream));
    return bytes;
}

LUAPP_API void lua_call(lua_State* lua, int argument_count, int wanted) {
    lua_callk(lua, argument_count, wanted, 0, nullptr);
}

LUAPP_API int lua_pcall(lua_State* lua, int argument_count, int wanted, int handler_index) {
    return lua_pcallk(lua, argument_count, wanted, handler_index, 0, nullptr);
}

LUAPP_API int lua_cpcall(lua_State* lua, CFunction function, void* data) {
    const auto prepare = [&] {
        stack_of(lua).reserve(lua->state, 2);
        lua_pushcclosure(lua, function, 0);
        push(lua, light_userdata(data));
    };
    const std::size_t height = stack_of(lua).size();
    const Outcome outcome = protect_unyieldable(lua->state, prepare, nil);
    if (!outcome.failed()) return lua_pcall(lua, 1, 0, 0);
    stack_of(lua).resize(lua->state, height);
    push(lua, outcome.error);
    return code_of(outcome.status);
}

LUAPP_API int lua_yield(lua_State* lua, int count) {
    classic::check_yieldable(lua->state);
    lua_yieldk(lua, count, 0, nullptr);
    return -1;
}

LUAPP_API int lua_resume(lua_State* lua, int argument_count) {
    int result_count = 0;
    return rt::lua_resume(lua, nullptr, argument_count, &result_count);
}

/// Nested calls are counted without it.
LUAPP_API void lua_setlevel(lua_State* /*from*/, lua_State* /*to*/) {}

LUAPP_API int lua_gc(lua_State* lua, CollectorRequest request, int amount) {
    const bool exists =
        request <= CollectorRequest::set_step_multiplier ||
        (request == CollectorRequest::is_running && lua->state.dialect.takes_lua52_arguments());
    return exists ? rt::lua_gc(lua, request, amount) : -1;
}

LUAPP_API int lua_load(lua_State* lua, Reader reader, void* data, const char* name) {
    return rt::lua_load(lua, reader, data, name, nullptr);
}

LUAPP_API int luaL_loadbuffer(lua_State* lua, const char* bytes, std::size_t size, const char* name) {
    return luaL_loadbufferx(lua, bytes, size, name, nullptr);
}

LUAPP_API int luaL_loadfile(lua_State* lua, const char* path) { return luaL_loadfilex(lua, path, nullptr); }

LUAPP_API int luaL_typerror(lua_State* lua, int position, const char* expected) {
    luaL_typeerror(lua, position, expected);
}

LUAPP_API void luaL_register(lua_State* lua, const char* name, const Registration* functions) {
    luaL_openlib(lua, name, functions, 0);
}

/// Pushes the table, or else returns the rest of the path from the name that holds something else.
LUAPP_API const char* luaL_findtable(lua_State* lua, int index, const char* path, int /*size*/) {
    State& state = lua->state;
    Table* table = peek(lua, index).table();
    for (;;) {
        const std::string_view name{path, std::strcspn(path, ".")};
        table = run_lua(state, [&] { return classic::table_at_path(state, table, name); });
        if (table == nullptr) return path;
        if (path[name.size()] == '\0') break;
        path += name.size() + 1;
    }
    push(lua, value_of(table));
    return nullptr;
}

}  // namespace luapp::rt::layer
