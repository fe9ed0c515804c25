// What the APIs of Lua 5.2 and 5.3 share.
#include "capi/stack.hpp"
#include "lib/collection.hpp"
#include "lib/libraries.hpp"

namespace luapp::rt::layer {

LUAPP_API const double* lua_version(lua_State* /*lua*/) {
    static constexpr double number = version_number;
    return &number;
}

LUAPP_API void* lua_newuserdata(lua_State* lua, std::size_t size) { return lua_newuserdatauv(lua, size, 1); }
LUAPP_API Type lua_getuservalue(lua_State* lua, int index) { return lua_getiuservalue(lua, index, 1); }
LUAPP_API void lua_setuservalue(lua_State* lua, int index) { lua_setiuservalue(lua, index, 1); }

LUAPP_API int lua_resume(lua_State* lua, lua_State* from, int argument_count) {
    int result_count = 0;
    return rt::lua_resume(lua, from, argument_count, &result_count);
}

LUAPP_API int lua_gc(lua_State* lua, CollectorRequest request, int amount) {
    constexpr CollectorRequest set_major_increment{8};
    if (api_dialect.has_lua52_collector() && request == set_major_increment)
        return set_collector_parameter(lua->state, CollectorParameter::minor_to_major, amount);
    if (request == CollectorRequest::generational || request == CollectorRequest::incremental)
        return api_dialect.has_lua52_collector() ? 0 : -1;
    return rt::lua_gc(lua, request, amount);
}

LUAPP_API int luaopen_bit32(lua_State* lua) {
    push(lua, value_of(open_bit32(lua->state)));
    return 1;
}

}  // namespace luapp::rt::layer
