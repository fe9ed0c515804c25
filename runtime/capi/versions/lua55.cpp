// What Lua 5.5's API adds or changes.
#include <algorithm>
#include <ctime>

#include "capi/functions.hpp"
#include "core/text/conversion.hpp"
#include "core/text/string.hpp"
#include "lib/collection.hpp"
#include "lib/libraries.hpp"

namespace luapp::rt::layer {
namespace {

/// Those before `step` have the numbers that they have in `CollectorRequest`.
enum class Request : int { step = 5, is_running, generational, incremental, parameter };

int control_collector(lua_State* lua, Request request, std::va_list values) {
    switch (request) {
        case Request::step:
            return static_cast<int>(
                step_collector(lua->state, std::min<std::size_t>(va_arg(values, std::size_t), INT32_MAX)));
        case Request::is_running: return rt::lua_gc(lua, CollectorRequest::is_running);
        case Request::generational:
        case Request::incremental: {
            const auto mode =
                request == Request::incremental ? CollectorMode::incremental : CollectorMode::generational;
            const bool was_incremental = set_collector_mode(lua->state, mode) == CollectorMode::incremental;
            return static_cast<int>(was_incremental ? Request::incremental : Request::generational);
        }
        case Request::parameter: {
            const auto parameter = static_cast<CollectorParameter>(va_arg(values, int));
            return parameter < CollectorParameter::end
                       ? set_collector_parameter(lua->state, parameter, va_arg(values, int))
                       : -1;
        }
    }
    return request < Request::step ? rt::lua_gc(lua, static_cast<CollectorRequest>(request)) : -1;
}

}  // namespace

LUAPP_API int lua_gc(lua_State* lua, int request, ...) {
    if (lua->state.collector.is_finalising) return -1;
    std::va_list values;
    va_start(values, request);
    const int result = control_collector(lua, Request{request}, values);
    va_end(values);
    return result;
}

/// Strings hold their own bytes, so these are copied and given back at once.
LUAPP_API const char* lua_pushexternalstring(lua_State* lua, const char* text, std::size_t length,
                                             Allocator release, void* data) {
    const String* string = nullptr;
    const Outcome outcome = intercept(lua->state, [&] { string = new_string(lua->state, {text, length}); });
    if (release != nullptr) release(data, const_cast<char*>(text), length + 1, 0);
    if (outcome.failed()) unwind(lua->state, outcome);
    push_new(lua, value_of(string));
    return string->data();
}

/// Returns the length with the final zero, or zero for what is not a number.
LUAPP_API unsigned lua_numbertocstring(lua_State* lua, int index, char* text) {
    static_assert(max_number_length < 64, "LUA_N2SBUFFSZ");
    const Value value = peek(lua, index);
    if (!value.is_number()) return 0;
    const std::size_t length = write_number(lua->state.dialect, value, text);
    text[length] = '\0';
    return static_cast<unsigned>(length + 1);
}

LUAPP_API void* luaL_alloc(void* data, void* block, std::size_t old_size, std::size_t new_size) {
    return allocate_with_malloc(data, block, old_size, new_size);
}

LUAPP_API unsigned luaL_makeseed(lua_State* lua) {
    return static_cast<unsigned>(reinterpret_cast<std::uintptr_t>(&lua) ^ bits_of(std::time(nullptr)));
}

LUAPP_API void luaL_openselectedlibs(lua_State* lua, int opened, int preloaded) {
    // In the order of their bits.
    static constexpr Registration libraries[] = {
        {"_G", luaopen_base},     {"package", luaopen_package}, {"coroutine", luaopen_coroutine},
        {"debug", luaopen_debug}, {"io", luaopen_io},           {"math", luaopen_math},
        {"os", luaopen_os},       {"string", luaopen_string},   {"table", luaopen_table},
        {"utf8", luaopen_utf8}};
    luaL_getsubtable(lua, registry_index, preload_key);
    int bit = 1;
    for (const Registration& library : libraries) {
        if ((opened & bit) != 0) {
            luaL_requiref(lua, library.name, library.function, 1);
            pop(lua);
        } else if ((preloaded & bit) != 0) {
            lua_pushcclosure(lua, library.function, 0);
            lua_setfield(lua, -2, library.name);
        }
        bit <<= 1;
    }
    pop(lua);
}

}  // namespace luapp::rt::layer
