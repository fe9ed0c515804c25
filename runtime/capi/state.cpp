// States: closing them, their collectors, warnings and allocators.
#include <luapp/c_api.h>

#include <cstdlib>
#include <new>
#include <utility>

#include "capi/api_state.hpp"
#include "capi/functions.hpp"
#include "core/tables/table.hpp"
#include "core/text/string.hpp"
#include "core/userdata.hpp"
#include "lib/collection.hpp"
#include "lib/foreign_code.hpp"
#include "lib/libraries.hpp"
#include "lib/stream.hpp"

namespace luapp::rt {
namespace {

constexpr int refused = -1;

template <typename Type>
Type* pinned(State& state, Type* object) {
    pin(state, object);
    return object;
}

void call_panic_function(State& state, Value error) {
    lua_State* lua = lua_state_of(state, state.thread);
    reset_thread(lua, {Status::runtime_error, error});
    if (const CFunction panic = api_state(state).panic) panic(lua);
}

void relay_warning(void* data, const char* piece, int continues) {
    State& state = *static_cast<State*>(data);
    const ApiState& api = api_state(state);
    run_foreign_code(state, [&] { api.warning_sink(api.warning_data, piece, continues); });
}

/// A parameter that is given as zero stays as it is.
int change_mode(State& state, CollectorMode mode, std::initializer_list<CollectorParameter> parameters,
                std::va_list values) {
    for (const CollectorParameter parameter : parameters) {
        if (const int value = va_arg(values, int); value != 0)
            set_collector_parameter(state, parameter, value);
    }
    const bool was_incremental = set_collector_mode(state, mode) == CollectorMode::incremental;
    return static_cast<int>(was_incremental ? CollectorRequest::incremental : CollectorRequest::generational);
}

int control_collector(State& state, CollectorRequest request, std::va_list values) {
    using enum CollectorRequest;
    using enum CollectorParameter;
    switch (request) {
        case stop:
        case restart: state.collector.is_stopped = request == stop; return 0;
        case collect: collect_fully(state); return 0;
        case count_kilobytes: return static_cast<int>(bytes_in_use(state) / kilobyte);
        case count_remainder: return static_cast<int>(bytes_in_use(state) % kilobyte);
        case step:
            return static_cast<int>(
                step_collector(state, count_of(std::max(va_arg(values, int), 0)) * kilobyte));
        case set_pause: return set_collector_parameter(state, pause, va_arg(values, int));
        case set_step_multiplier: return set_collector_parameter(state, step_multiplier, va_arg(values, int));
        case is_running: return static_cast<int>(!state.collector.is_stopped);
        case generational:
            return change_mode(state, CollectorMode::generational, {minor_multiplier, minor_to_major},
                               values);
        case incremental:
            return change_mode(state, CollectorMode::incremental, {pause, step_multiplier, step_size},
                               values);
    }
    return refused;
}

/// A host may have states of several versions, but it has only one C API.
Value mismatch(State& state) {
    return value_of(
        format_string(state, "C modules need this program to be linked with luapp-%s", state.dialect.name()));
}

LoadedSymbol refuse_symbol(State& state, const char* /*path*/, const char* /*symbol*/) {
    return {LoadedSymbol::Failure::no_library, mismatch(state)};
}

}  // namespace

void* allocate_with_malloc(void* /*data*/, void* block, std::size_t /*old_size*/, std::size_t new_size) {
    if (new_size != 0) return std::realloc(block, new_size);
    std::free(block);
    return nullptr;
}

void install_c_api(State& state) {
    for (const Bundle* bundle : state.bundles) {
        if (!is_served(state.dialect) && bundle->linked_modules.size != 0) raise(state, mismatch(state));
    }
    if (state.c_api != nullptr) return;
    Userdata* holder = pinned(state, new_userdata(state, sizeof(ApiState)));
    Userdata* names = pinned(state, new_userdata(state, 0, recent_name_count));
    std::ranges::fill(names->user_values(), value_of(state.empty_string));
    lua_state_of(state, state.main_thread);
    state.c_api = new (holder->bytes()) ApiState{{nullptr, light_function, close_foreign_stream},
                                                 value_of(state.registry),
                                                 pinned(state, new_table(state)),
                                                 pinned(state, new_table(state)),
                                                 pinned(state, new_table(state)),
                                                 pinned(state, new_thread(state, nil)),
                                                 nullptr,
                                                 names};
    install_dynamic_linker(state);
    if (!is_served(state.dialect)) state.c_api->load_symbol = refuse_symbol;
    if constexpr (version_number >= 505) {
        raw_set(state, state.registry, Integer{3}, value_of(state.main_thread));
        raw_set(state, state.registry, Integer{1}, boolean(false));
    }
}

Value remember_name(State& state, const char* name, Value& place) {
    const Value string = string_value(state, name);
    if (string.string()->length > max_short_string) return string;
    store(place, string);
    write_barrier(state, api_state(state).recent_names, string);
    return string;
}

/// Here because every use of the API links this file.
LUAPP_AT_START static void let_c_close_streams() {
    close_stream_from_c = [](lua_State* lua, StreamKind kind) {
        return push_results(lua, close_stream(lua->state, stream_in(peek(lua, 1)), kind));
    };
}

#if LUAPP_API_VERSION >= 52
Results close_foreign_stream(State& state, Value handle) {
    const CFunction close = std::exchange(stream_in(handle).close, nullptr);
    return call(state, light_function(state, close), {&handle, 1});
}
#endif

LUAPP_API const char lua_ident[] = "$LuaVersion: Lua " LUAPP_API_RELEASE " (luapp) $";

LUAPP_API_FROM_54 double lua_version(lua_State* /*lua*/) { return version_number; }

/// Does nothing, as in the reference interpreter.
LUAPP_API_ONLY_54 int lua_setcstacklimit(lua_State* /*lua*/, unsigned /*limit*/) {
    constexpr int nominal_limit = 200;
    return nominal_limit;
}

LUAPP_API void lua_setallocf(lua_State* lua, Allocator allocator, void* data) {
    Supplier& supplier = lua->state.heap.supplier;
    supplier.function = allocator;
    supplier.data = data;
    restore_headroom(lua->state);
}

LUAPP_API Allocator lua_getallocf(lua_State* lua, void** data) {
    const Supplier& supplier = lua->state.heap.supplier;
    if (data != nullptr) *data = supplier.data;
    return supplier.is_hosts() ? supplier.function : allocate_with_malloc;
}

LUAPP_API void lua_close(lua_State* lua) { close_state(&lua->state); }

LUAPP_API void luapp_add_bundle(lua_State* lua, const void* bundle) {
    add_bundle(lua->state, *static_cast<const Bundle*>(bundle));
}

LUAPP_API CFunction lua_atpanic(lua_State* lua, CFunction panic) {
    lua->state.on_panic = call_panic_function;
    return std::exchange(api_state(lua->state).panic, panic);
}

LUAPP_API_FROM_54 void lua_setwarnf(lua_State* lua, WarningSink sink, void* data) {
    State& state = lua->state;
    api_state(state).warning_sink = sink;
    api_state(state).warning_data = data;
    state.warning_sink = sink != nullptr ? relay_warning : nullptr;
    state.warning_data = &state;
}

LUAPP_API_FROM_54 void lua_warning(lua_State* lua, const char* piece, int continues) {
    warn(lua->state, piece, continues != 0);
}

LUAPP_API_ONLY_54 int lua_gc(lua_State* lua, CollectorRequest request, ...) {
    if (api_dialect.has_collector_modes() && lua->state.collector.is_finalising) return refused;
    std::va_list values;
    va_start(values, request);
    const int result = control_collector(lua->state, request, values);
    va_end(values);
    return result;
}

}  // namespace luapp::rt
