// Indexing, metatables and user values.
#include <algorithm>

#include "capi/api_state.hpp"
#include "capi/stack.hpp"
#include "core/tables/metatable.hpp"
#include "core/tables/table.hpp"
#include "core/text/string.hpp"
#include "lib/chunk.hpp"

namespace luapp::rt {
namespace {

bool is_plain_table(Value value, Event event) {
    return value.is_table() && !value.table()->may_handle(event);
}

[[gnu::noinline]] Type push_inherited(lua_State* lua, Value object, Value key) {
    return push_typed(lua, run_lua(lua->state, [&] { return get_index(lua->state, object, key); }));
}

Type push_field(lua_State* lua, Value object, Value key) {
    if (!object.is_table()) return push_inherited(lua, object, key);
    const Value own = raw_get(object.table(), key);
    return !own.is_nil() || is_plain_table(object, Event::index) ? push_typed(lua, own)
                                                                 : push_inherited(lua, object, key);
}

LUAPP_INLINE Type push_named_field(lua_State* lua, Value object, const char* name) {
    const Value key = name_value(lua->state, name);
    const Value own = object.is_table() && key.string()->is_short()
                          ? value_at(find_field(object.table(), key.string()))
                          : nil;
    return !own.is_nil() ? push_typed(lua, own) : push_field(lua, object, key);
}

void assign(State& state, Value object, Value key, Value value) {
    if (is_plain_table(object, Event::newindex)) return raw_set(state, object.table(), key, value);
    run_lua(state, [&] {
        set_index(state, object, key, value);
        return nil;
    });
}

[[gnu::noinline]] Type push_element(lua_State* lua, Table* table, Integer key) {
    return push_typed(lua, raw_get(table, key));
}

/// Null if the userdata has no such value.
Value* user_value(Userdata* userdata, int number) {
    return number >= 1 && number <= userdata->user_value_count
               ? &userdata->user_values()[count_of(number - 1)]
               : nullptr;
}

}  // namespace

// An index may count from the top, so each function below reads its object before it pops anything.

LUAPP_API void lua_createtable(lua_State* lua, int list_size, int other_keys) {
    push_new(lua, value_of(new_table(lua->state, count_of(std::max(list_size, 0)),
                                     count_of(std::max(other_keys, 0)))));
}

LUAPP_API Type lua_gettable(lua_State* lua, int index) {
    const Value object = peek(lua, index);
    return push_field(lua, object, pop(lua));
}

LUAPP_API Type lua_getfield(lua_State* lua, int index, const char* key) {
    return push_named_field(lua, peek(lua, index), key);
}

LUAPP_API_FROM_53 Type lua_geti(lua_State* lua, int index, Integer key) {
    return push_field(lua, peek(lua, index), integer(key));
}

LUAPP_API_FROM_52 Type lua_getglobal(lua_State* lua, const char* name) {
    return push_named_field(lua, current_globals(lua->state), name);
}

LUAPP_API void lua_settable(lua_State* lua, int index) {
    const Value object = peek(lua, index);
    const Value value = pop(lua);
    assign(lua->state, object, pop(lua), value);
}

LUAPP_API void lua_setfield(lua_State* lua, int index, const char* key) {
    const Value object = peek(lua, index);
    const Value name = name_value(lua->state, key);
    const Value value = pop(lua);
    is_plain_table(object, Event::newindex) && name.string()->is_short()
        ? raw_set_field(lua->state, object.table(), name.string(), value)
        : assign(lua->state, object, name, value);
}

LUAPP_API_FROM_53 void lua_seti(lua_State* lua, int index, Integer key) {
    const Value object = peek(lua, index);
    assign(lua->state, object, integer(key), pop(lua));
}

LUAPP_API_FROM_52 void lua_setglobal(lua_State* lua, const char* name) {
    assign(lua->state, current_globals(lua->state), name_value(lua->state, name), pop(lua));
}

LUAPP_API Type lua_rawget(lua_State* lua, int index) {
    Table* table = peek(lua, index).table();
    return push_typed(lua, raw_get(table, pop(lua)));
}

LUAPP_API_FROM_53 Type lua_rawgeti(lua_State* lua, int index, Integer key) {
    Table* const table = peek(lua, index).table();
    Value value;
    return table->array.try_get(key, value, unboxed::all) ? push_typed(lua, value)
                                                          : push_element(lua, table, key);
}

LUAPP_API_FROM_52 Type lua_rawgetp(lua_State* lua, int index, const void* key) {
    return push_typed(lua, raw_get(peek(lua, index).table(), light_userdata(key)));
}

LUAPP_API void lua_rawset(lua_State* lua, int index) {
    Table* table = peek(lua, index).table();
    const Value value = pop(lua);
    raw_set(lua->state, table, pop(lua), value);
}

LUAPP_API_FROM_53 void lua_rawseti(lua_State* lua, int index, Integer key) {
    Table* table = peek(lua, index).table();
    raw_set(lua->state, table, key, pop(lua));
}

LUAPP_API_FROM_52 void lua_rawsetp(lua_State* lua, int index, const void* key) {
    Table* table = peek(lua, index).table();
    raw_set(lua->state, table, light_userdata(key), pop(lua));
}

LUAPP_API int lua_next(lua_State* lua, int index) {
    Table* table = peek(lua, index).table();
    Value key = pop(lua);
    Value value = nil;
    if (!next_after(lua->state, table, key, value)) return 0;
    push(lua, key);
    push(lua, value);
    return 1;
}

LUAPP_API int lua_getmetatable(lua_State* lua, int index) {
    Table* metatable = exposed_metatable(lua->state, peek(lua, index));
    if (metatable != nullptr) push(lua, value_of(metatable));
    return static_cast<int>(metatable != nullptr);
}

LUAPP_API int lua_setmetatable(lua_State* lua, int index) {
    const Value object = peek(lua, index);
    const Value metatable = pop(lua);
    set_metatable(lua->state, object, metatable.is_nil() ? nullptr : metatable.table());
    return 1;
}

LUAPP_API_FROM_54 Type lua_getiuservalue(lua_State* lua, int index, int number) {
    if (const Value* place = user_value(peek(lua, index).userdata(), number)) return push_typed(lua, *place);
    push(lua, nil);
    return Type::none;
}

LUAPP_API_FROM_54 int lua_setiuservalue(lua_State* lua, int index, int number) {
    Userdata* userdata = peek(lua, index).userdata();
    const Value value = pop(lua);
    Value* place = user_value(userdata, number);
    if (place == nullptr) return 0;
    *place = value;
    write_barrier(lua->state, userdata, value);
    return 1;
}

}  // namespace luapp::rt
