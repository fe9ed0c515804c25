// The same state through the C API. This is a file of its own so that only hosts that ask for it link that.
#include "capi/stack.hpp"
#include "host/host.hpp"

namespace luapp {

using detail::Access;
using detail::Host;

namespace {

Host& owner_of(const State& state, const lua_State* thread) {
    Host& host = Access::host_of(state);
    if (&thread->state != &host.lua()) throw Error("the thread belongs to another Lua state");
    return host;
}

}  // namespace

lua_State* State::c_state() {
    LUAPP_KEEP(rt::luapp_api_functions);
    Host& host = Access::host_of(*this);
    rt::State& lua = host.lua();
    if (lua.c_api == nullptr) host.run([&] { rt::install_c_api(lua); });
    return rt::lua_state_of(lua, lua.main_thread);
}

void State::push(lua_State* thread, const Value& value) {
    const rt::Value raw = Access::raw_for(owner_of(*this, thread), value);
    if (rt::lua_checkstack(thread, 1) == 0) throw MemoryError();
    rt::push(thread, raw);
}

Value State::value_at(lua_State* thread, int index) {
    return Access::wrap(owner_of(*this, thread), rt::peek(thread, index));
}

}  // namespace luapp
