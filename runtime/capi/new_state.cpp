// Making a state. Only a host does, and it thereby links the whole API.
#include "capi/stack.hpp"
#include "core/control/catch.hpp"
#include "lib/debugger.hpp"
#include "lib/libraries.hpp"
#include "lib/library_state.hpp"

namespace luapp::rt {
namespace {

/// That of the scripts that are linked in, as they may have been compiled with `--enable`.
Dialect dialect_for_hosts() {
    for (const LinkedBundle* linked = LinkedBundle::first; linked != nullptr; linked = linked->next) {
        if (is_served(linked->bundle->dialect)) return linked->bundle->dialect;
    }
    if constexpr (api_dialect.has_lua51_functions()) {
        if (stands_for_luajit) return {Version::luajit, {}};
    }
    return api_dialect;
}

void prepare_for_host(State& state) {
    install_c_api(state);
    library_state(state);
    if constexpr (api_dialect.is_classic()) install_classic_libraries(state);
    for (const LinkedBundle* linked = LinkedBundle::first; linked != nullptr; linked = linked->next) {
        if (linked->bundle->dialect == state.dialect) add_bundle(state, *linked->bundle);
    }
}

}  // namespace

/// Lua 5.5 also passes a seed for hashes, which is not needed.
LUAPP_API lua_State* lua_newstate(Allocator allocator, void* data) {
    LUAPP_KEEP(luapp_api_functions);
    LUAPP_KEEP(luapp_show_stack);
    State* state = new_state(dialect_for_hosts(), {allocator, data});
    if (state == nullptr) return nullptr;
    if (attempt(
            *state, [&] { prepare_for_host(*state); }, nil)
            .failed()) {
        close_state(state);
        return nullptr;
    }
    return lua_state_of(*state, state->main_thread);
}

LUAPP_API lua_State* luaL_newstate() {
    lua_State* lua = lua_newstate(nullptr, nullptr);
    if (lua == nullptr) return nullptr;
    use_standard_warnings(lua->state);
    if constexpr (version_number >= 505) library_state(lua->state).warnings = WarningMode::on;
    // For a host that calls the function that its own replaces. The message follows once that has returned.
    api_state(lua->state).panic = [](lua_State* /*lua*/) { return 0; };
    return lua;
}

}  // namespace luapp::rt
