// `load` and its kin in the classic versions.
#include "lib/arguments.hpp"
#include "lib/classic/alias.hpp"
#include "lib/libraries.hpp"
#include "lib/natives.hpp"

namespace luapp::rt::classic {
namespace {

/// Lua 5.1 takes neither a mode nor an environment.
void drop_arguments_after(Call& call, std::size_t count) {
    call.vararg_count = std::min(call.count(), count);
}

Results load_reader(Call& call) {
    drop_arguments_after(call, 2);
    check_function(call, 1);
    return rt::base_load(call);
}

Results load_string(Call& call) {
    drop_arguments_after(call, 2);
    check_string(call, 1);
    return rt::base_load(call);
}

Value base_load(State& state, Table* /*library*/) {
    return value_of(new_native(state, state.dialect.takes_lua52_arguments() ? rt::base_load : load_reader));
}

Value base_loadstring(State& state, Table* library) {
    if (state.dialect.has_lua52_functions()) return alias_of(state, library, "load", rt::base_load);
    return value_of(new_native(state, state.dialect.takes_lua52_arguments() ? rt::base_load : load_string));
}

Results base_loadfile(Call& call) {
    if (!call.state.dialect.takes_lua52_arguments()) drop_arguments_after(call, 1);
    return rt::base_loadfile(call);
}

}  // namespace

LUAPP_DEFINE_ONE(base_load)
LUAPP_DEFINE_ONE(base_loadfile)
LUAPP_DEFINE_ONE(base_loadstring)

}  // namespace luapp::rt::classic
