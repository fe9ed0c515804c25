// The auxiliary library's help for modules: registration, references and the results of system calls.
#include "capi/stack.hpp"
#include "core/tables/table.hpp"
#include "lib/stream.hpp"

namespace luapp::rt {
namespace {

/// The key of a table of references for the first free one. Each free one holds the next, or zero.
constexpr Integer free_references_key = 0;
constexpr int nil_reference = -1;

Value first_free_reference(Table* table) {
    const Value first = raw_get(table, free_references_key);
    return first.is_integer() ? first : integer(0);
}

}  // namespace

LUAPP_API_FROM_53 void luaL_checkversion_(lua_State* lua, double version, std::size_t number_sizes) {
    if (number_sizes != own_number_sizes) {
        raise_at_caller(lua->state, "core and library have incompatible numeric types");
    }
    if (version != version_number) {
        raise_at_caller(lua->state, "version mismatch: app. needs Lua %.1f, library provides %d.0", version,
                        version_number);
    }
}

LUAPP_API_FROM_52 void luaL_setfuncs(lua_State* lua, const Registration* functions, int upvalue_count) {
    luaL_checkstack(lua, upvalue_count, "too many upvalues");
    const int table = lua_absindex(lua, -upvalue_count - 1);
    for (; functions->name != nullptr; ++functions) {
        if (functions->function == nullptr) {
            push(lua, boolean(false));
        } else {
            for (int upvalue = 1; upvalue <= upvalue_count; ++upvalue) push(lua, peek(lua, table + upvalue));
            lua_pushcclosure(lua, functions->function, upvalue_count);
        }
        lua_setfield(lua, table, functions->name);
    }
    stack_of(lua).pop(count_of(upvalue_count));
}

LUAPP_API_FROM_52 int luaL_getsubtable(lua_State* lua, int index, const char* key) {
    const int owner = lua_absindex(lua, index);
    if (lua_getfield(lua, owner, key) == Type::table) return 1;
    replace(lua, -1, value_of(new_table(lua->state)));
    push(lua, peek(lua, -1));
    lua_setfield(lua, owner, key);
    return 0;
}

LUAPP_API int luaL_ref(lua_State* lua, int index) {
    Table* table = peek(lua, index).table();
    const Value value = pop(lua);
    if (value.is_nil()) return nil_reference;
    Integer reference = first_free_reference(table).integer();
    if (reference != 0) {
        raw_set(lua->state, table, free_references_key, raw_get(table, reference));
    } else {
        reference = raw_length(table) + 1;
    }
    raw_set(lua->state, table, reference, value);
    return static_cast<int>(reference);
}

LUAPP_API void luaL_unref(lua_State* lua, int index, int reference) {
    if (reference <= 0) return;
    Table* table = peek(lua, index).table();
    raw_set(lua->state, table, Integer{reference}, first_free_reference(table));
    raw_set(lua->state, table, free_references_key, integer(reference));
}

// Files.

LUAPP_API_FROM_52 int luaL_fileresult(lua_State* lua, int succeeded, const char* path) {
    return push_results(lua, system_results(lua->state, succeeded != 0, path));
}

LUAPP_API_FROM_52 int luaL_execresult(lua_State* lua, int status) {
    return push_results(lua, process_results(lua->state, status));
}

}  // namespace luapp::rt
