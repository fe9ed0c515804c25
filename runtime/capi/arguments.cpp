// The auxiliary library's checks of arguments, and its named metatables.
#include "lib/arguments.hpp"

#include <cstring>

#include "capi/stack.hpp"
#include "core/tables/metatable.hpp"
#include "core/tables/table.hpp"
#include "core/text/conversion.hpp"
#include "core/text/string.hpp"

namespace luapp::rt {
namespace {

bool is_absent(lua_State* lua, int position) { return peek(lua, position).is_nil(); }

/// Nil if `value` has no metatable.
Value metafield(State& state, Value value, const char* key) {
    Table* metatable = metatable_of(state, value);
    return metatable != nullptr ? raw_get(state, metatable, key) : nil;
}

Value named_metatable(lua_State* lua, const char* name) {
    const Value own = raw_get(lua->state.registry, name_value(lua->state, name));
    if (!own.is_nil()) return own;
    lua_getfield(lua, registry_index, name);
    return pop(lua);
}

}  // namespace

LUAPP_API [[noreturn]] int luaL_argerror(lua_State* lua, int position, const char* problem) {
    raise_argument_error(lua->state, position, problem);
}

LUAPP_API_FROM_54 [[noreturn]] int luaL_typeerror(lua_State* lua, int position, const char* expected) {
    raise_argument_type_error(lua->state, position, expected, slot_at(lua, position));
}

LUAPP_API void luaL_checkany(lua_State* lua, int position) {
    if (slot_at(lua, position) == nullptr) luaL_argerror(lua, position, "value expected");
}

LUAPP_API void luaL_checktype(lua_State* lua, int position, Type type) {
    if (lua_type(lua, position) != type) luaL_typeerror(lua, position, lua_typename(lua, type));
}

LUAPP_API Integer luaL_checkinteger(lua_State* lua, int position) {
    const Value value = peek(lua, position);
    if (LUAPP_LIKELY(value.is_integer())) return value.integer();
    if (const std::optional<Integer> exact = to_integer(lua->state.dialect, value)) return *exact;
    if (to_number(lua->state.dialect, value).is_nil()) luaL_typeerror(lua, position, "number");
    luaL_argerror(lua, position, "number has no integer representation");
}

[[gnu::noinline]] static double converted_number(lua_State* lua, int position) {
    int is_number = 0;
    const double number = lua_tonumberx(lua, position, &is_number);
    if (is_number == 0) luaL_typeerror(lua, position, "number");
    return number;
}

LUAPP_API double luaL_checknumber(lua_State* lua, int position) {
    const Value value = peek(lua, position);
    return LUAPP_LIKELY(value.is_number()) ? value.number() : converted_number(lua, position);
}

LUAPP_API const char* luaL_checklstring(lua_State* lua, int position, std::size_t* length) {
    const char* text = lua_tolstring(lua, position, length);
    if (text == nullptr) luaL_typeerror(lua, position, "string");
    return text;
}

LUAPP_API Integer luaL_optinteger(lua_State* lua, int position, Integer otherwise) {
    return is_absent(lua, position) ? otherwise : luaL_checkinteger(lua, position);
}

LUAPP_API double luaL_optnumber(lua_State* lua, int position, double otherwise) {
    return is_absent(lua, position) ? otherwise : luaL_checknumber(lua, position);
}

LUAPP_API const char* luaL_optlstring(lua_State* lua, int position, const char* otherwise,
                                      std::size_t* length) {
    if (!is_absent(lua, position)) return luaL_checklstring(lua, position, length);
    if (length != nullptr) *length = otherwise != nullptr ? std::strlen(otherwise) : 0;
    return otherwise;
}

LUAPP_API int luaL_checkoption(lua_State* lua, int position, const char* otherwise,
                               const char* const* options) {
    const bool is_default = otherwise != nullptr && is_absent(lua, position);
    const char* name = is_default ? otherwise : luaL_checklstring(lua, position, nullptr);
    for (int index = 0; options[index] != nullptr; ++index) {
        if (std::strcmp(options[index], name) == 0) return index;
    }
    luaL_argerror(lua, position, format_string(lua->state, "invalid option '%s'", name)->data());
}

LUAPP_API void luaL_checkstack(lua_State* lua, int extra, const char* purpose) {
    if (lua_checkstack(lua, extra) != 0) return;
    if (purpose == nullptr) raise_at_caller(lua->state, "stack overflow");
    raise_at_caller(lua->state, "stack overflow (%s)", purpose);
}

LUAPP_API_FROM_52 Integer luaL_len(lua_State* lua, int index) {
    lua_len(lua, index);
    const std::optional<Integer> length = to_integer(lua->state.dialect, pop(lua));
    if (!length)
        raise_at_caller(lua->state, api_dialect.has_integers() ? "object length is not an integer"
                                                               : "object length is not a number");
    return *length;
}

// Metatables.

LUAPP_API int luaL_newmetatable(lua_State* lua, const char* name) {
    State& state = lua->state;
    if (lua_getfield(lua, registry_index, name) != Type::nil_value) return 0;
    Table* metatable = new_table(state);
    if (api_dialect.has_name_event()) raw_set(state, metatable, "__name", string_value(state, name));
    replace(lua, -1, value_of(metatable));
    push(lua, value_of(metatable));
    lua_setfield(lua, registry_index, name);
    return 1;
}

LUAPP_API_FROM_52 void luaL_setmetatable(lua_State* lua, const char* name) {
    const Value metatable = named_metatable(lua, name);
    set_metatable(lua->state, peek(lua, -1), metatable.is_nil() ? nullptr : metatable.table());
}

LUAPP_API_FROM_52 void* luaL_testudata(lua_State* lua, int position, const char* name) {
    const Value value = peek(lua, position);
    if (!value.is_userdata() && value.tag != Tag::light_userdata) return nullptr;
    if (!named_metatable(lua, name).is_identical_to(value_of(metatable_of(lua->state, value))))
        return nullptr;
    return value.is_userdata() ? value.userdata()->bytes() : value.pointer();
}

LUAPP_API void* luaL_checkudata(lua_State* lua, int position, const char* name) {
    void* bytes = luaL_testudata(lua, position, name);
    if (bytes == nullptr) luaL_typeerror(lua, position, name);
    return bytes;
}

LUAPP_API_FROM_53 Type luaL_getmetafield(lua_State* lua, int index, const char* key) {
    const Value field = metafield(lua->state, peek(lua, index), key);
    return field.is_nil() ? Type::nil_value : push_typed(lua, field);
}

LUAPP_API int luaL_callmeta(lua_State* lua, int index, const char* key) {
    const Value object = peek(lua, index);
    if (luaL_getmetafield(lua, index, key) == Type::nil_value) return 0;
    push(lua, object);
    lua_callk(lua, 1, 1, 0, nullptr);
    return 1;
}

}  // namespace luapp::rt
