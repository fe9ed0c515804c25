// What only Lua 5.2's API has: unsigned numbers, and continuations that are plain C functions.
#include <bit>

#include "capi/functions.hpp"
#include "capi/versions/until_52.hpp"

namespace luapp::rt::layer {
namespace {

/// The nearest whole number, modulo 2^32. The sum has no room for a fraction, and ends in those bits.
std::uint32_t wrapped(double number) {
    return static_cast<std::uint32_t>(std::bit_cast<std::uint64_t>(number + 0x1.8p52));
}

int run_plain_continuation(lua_State* lua, int status, std::intptr_t context) {
    PlainContinuation& plain = stack_of(lua).interruption->plain;
    plain.status = status;
    plain.context = static_cast<int>(context);
    return plain.function(lua);
}

ContinuationFunction adapted(lua_State* lua, CFunction continuation) {
    if (continuation == nullptr || !can_be_interrupted(lua)) return nullptr;
    stack_of(lua).interruption->plain.function = continuation;
    return run_plain_continuation;
}

}  // namespace

LUAPP_API void lua_pushunsigned(lua_State* lua, std::uint32_t number) { push(lua, integer(number)); }

LUAPP_API std::uint32_t lua_tounsignedx(lua_State* lua, int index, int* succeeded) {
    return wrapped(lua_tonumberx(lua, index, succeeded));
}

LUAPP_API std::uint32_t luaL_checkunsigned(lua_State* lua, int position) {
    return wrapped(luaL_checknumber(lua, position));
}

LUAPP_API std::uint32_t luaL_optunsigned(lua_State* lua, int position, std::uint32_t otherwise) {
    return peek(lua, position).is_nil() ? otherwise : luaL_checkunsigned(lua, position);
}

LUAPP_API void lua_arith(lua_State* lua, int operation) {
    static constexpr std::array events{Event::add, Event::sub, Event::mul, Event::div,
                                       Event::mod, Event::pow, Event::unm};
    rt::lua_arith(lua, static_cast<int>(events[count_of(operation)]));
}

LUAPP_API void lua_callk(lua_State* lua, int argument_count, int wanted, int context,
                         CFunction continuation) {
    rt::lua_callk(lua, argument_count, wanted, context, adapted(lua, continuation));
}

LUAPP_API int lua_pcallk(lua_State* lua, int argument_count, int wanted, int handler_index, int context,
                         CFunction continuation) {
    return rt::lua_pcallk(lua, argument_count, wanted, handler_index, context, adapted(lua, continuation));
}

LUAPP_API int lua_yieldk(lua_State* lua, int count, int context, CFunction continuation) {
    return rt::lua_yieldk(lua, count, context, adapted(lua, continuation));
}

LUAPP_API int lua_getctx(lua_State* lua, int* context) {
    const Interruption* interruption = plain_stack_of(lua).interruption;
    if (interruption == nullptr || interruption->plain.status == code_of(Status::ok))
        return code_of(Status::ok);
    if (context != nullptr) *context = interruption->plain.context;
    return interruption->plain.status;
}

LUAPP_API void luaL_checkversion_(lua_State* lua, double version) {
    rt::luaL_checkversion_(lua, version, own_number_sizes);
}

LUAPP_API void luaL_pushmodule(lua_State* lua, const char* name, int /*size*/) { push_module(lua, name); }

}  // namespace luapp::rt::layer
