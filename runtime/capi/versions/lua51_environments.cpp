// The environments of Lua 5.1's functions, userdata and threads, as C code sees them.
#include "capi/stack.hpp"
#include "core/tables/table.hpp"
#include "lib/classic/environments.hpp"
#include "lib/stream.hpp"

namespace luapp::rt {
namespace {

/// The running C function or the thread, whichever the pseudo-index is about. A host has no function.
Value owner_at(lua_State* lua, int index) {
    const Function* function = index == environment_index ? plain_stack_of(lua).closure() : nullptr;
    return function != nullptr ? value_of(function) : value_of(lua->thread);
}

}  // namespace

Value* environment_at(lua_State* lua, int index) {
    return &(api_state(lua->state).environment = classic::environment_of(lua->state, owner_at(lua, index)));
}

void replace_environment(lua_State* lua, int index, Value table) {
    const Value owner = owner_at(lua, index);
    if (index == environment_index && owner.is_thread()) raise_here(lua->state, "no calling environment");
    classic::set_environment_of(lua->state, owner, table.table());
}

void pass_on_environment(lua_State* lua, int index, Value object) {
    Table* environment = environment_at(lua, index)->table();
    if (environment != lua->state.globals) classic::set_environment_of(lua->state, object, environment);
}

/// The function for it is `__close` in its environment.
Results close_foreign_stream(State& state, Value handle) {
    const Value close = raw_get(state, classic::environment_of(state, handle).table(), "__close");
    if (close.is_function()) return call(state, close, {&handle, 1});
    return system_results(state, std::fclose(std::exchange(stream_in(handle).file, nullptr)) == 0);
}

namespace layer {

LUAPP_API void lua_getfenv(lua_State* lua, int index) {
    push(lua, classic::environment_of(lua->state, peek(lua, index)));
}

LUAPP_API int lua_setfenv(lua_State* lua, int index) {
    const Value owner = peek(lua, index);
    return static_cast<int>(classic::set_environment_of(lua->state, owner, pop(lua).table()));
}

}  // namespace layer
}  // namespace luapp::rt
