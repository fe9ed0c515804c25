// What the APIs of Lua 5.1 and 5.2 share.
#include "capi/versions/until_52.hpp"

#include "capi/stack.hpp"
#include "lib/classic/package.hpp"

namespace luapp::rt::layer {

void push_module(lua_State* lua, const char* name) {
    push(lua, value_of(run_lua(lua->state, [&] { return classic::table_of_module(lua->state, name); })));
}

LUAPP_API void lua_insert(lua_State* lua, int index) { lua_rotate(lua, index, 1); }

LUAPP_API void lua_remove(lua_State* lua, int index) {
    lua_rotate(lua, index, -1);
    pop(lua);
}

LUAPP_API void lua_replace(lua_State* lua, int index) {
    lua_copy(lua, -1, index);
    pop(lua);
}

LUAPP_API void lua_rawgeti(lua_State* lua, int index, int key) { rt::lua_rawgeti(lua, index, key); }
LUAPP_API void lua_rawseti(lua_State* lua, int index, int key) { rt::lua_rawseti(lua, index, key); }

LUAPP_API int lua_dump(lua_State* lua, Writer writer, void* data) {
    return rt::lua_dump(lua, writer, data, 0);
}

LUAPP_API int lua_sethook(lua_State* lua, HookFunction hook, int mask, int period) {
    rt::lua_sethook(lua, hook, mask, period);
    return 1;
}

LUAPP_API int luaL_getmetafield(lua_State* lua, int index, const char* key) {
    return static_cast<int>(rt::luaL_getmetafield(lua, index, key) != Type::nil_value);
}

LUAPP_API void luaL_openlib(lua_State* lua, const char* name, const Registration* functions,
                            int upvalue_count) {
    static constexpr Registration none{nullptr, nullptr};
    if (name != nullptr) {
        push_module(lua, name);
        lua_insert(lua, -upvalue_count - 1);
    }
    luaL_setfuncs(lua, functions != nullptr ? functions : &none, upvalue_count);
}

}  // namespace luapp::rt::layer
