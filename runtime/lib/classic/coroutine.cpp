// What the coroutine library of the classic versions has of its own.
#include "lib/classic/coroutine.hpp"

#include "core/control/activation.hpp"
#include "core/control/thread.hpp"
#include "lib/arguments.hpp"
#include "lib/classic/environments.hpp"
#include "lib/libraries.hpp"
#include "lib/natives.hpp"

namespace luapp::rt::classic {
namespace {

void check_body(const Call& call) {
    const Value body = argument(call, 1);
    const bool is_lua = body.is_function() && !body.function()->is_native;
    check_argument(call, is_lua || !call.state.dialect.coroutines_need_lua_functions(), 1,
                   "Lua function expected");
}

Results coroutine_create(Call& call) {
    check_body(call);
    const Value thread = rt::coroutine_create(call).first();
    inherit_environment(call.state, thread.thread());
    return thread;
}

Results coroutine_wrap(Call& call) {
    check_body(call);
    const Value wrapper = rt::coroutine_wrap(call).first();
    inherit_environment(call.state, wrapper.function()->upvalues()[0].thread());
    return wrapper;
}

Results coroutine_running(Call& call) {
    const State& state = call.state;
    if (state.dialect.gives_lua52_results()) return rt::coroutine_running(call);
    return state.thread != state.main_thread ? value_of(state.thread) : nil;
}

/// Specialised code inlines handlers and iterators, so nothing counts them as they are called.
[[gnu::noinline]] bool has_only_plain_calls(const State& state) {
    for (auto below = Activation::at_level(state.frame, 1); below; below = below->caller()) {
        if (!below->is_at_plain_call()) return false;
    }
    return true;
}

Results coroutine_yield(Call& call) {
    check_yieldable(call.state);
    return yield(call.state, passed(call.state, call.arguments()));
}

}  // namespace

void check_yieldable(State& state) {
    const Dialect& dialect = state.dialect;
    const bool may_yield = is_yieldable(state.thread);
    if (dialect.yields_only_from_plain_calls() && (!may_yield || !has_only_plain_calls(state)))
        raise_here(state, "attempt to yield across metamethod/C-call boundary");
    if (!may_yield && dialect.words_as_luajit())
        raise_at_caller(state, "attempt to yield across C-call boundary");
}

LUAPP_DEFINE_ONE(coroutine_create)
LUAPP_DEFINE_ONE(coroutine_running)
LUAPP_DEFINE_ONE(coroutine_wrap)
LUAPP_DEFINE_ONE(coroutine_yield)

}  // namespace luapp::rt::classic
