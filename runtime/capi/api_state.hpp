// What the C API keeps in each state.
#pragma once

#include "capi/abi.hpp"
#include "core/control/call.hpp"
#include "core/userdata.hpp"

namespace luapp::rt {

/// The objects named here are pinned.
struct ApiState : CApi {
    /// What the registry's pseudo-index refers to.
    Value registry;
    /// The one Lua value of each C function without upvalues, by the function's address.
    Table* light_functions;
    /// The library's functions that C code has asked for pointers to: see `lua_tocfunction`.
    Table* proxied_natives;
    /// The open shared objects, by path.
    Table* libraries;
    /// Runs what a host resumes in the main thread, which cannot be suspended.
    Thread* stand_in;
    CFunction panic = nullptr;
    /// Its user values are the strings that C code has named lately: see `name_value`.
    Userdata* recent_names = nullptr;
    WarningSink warning_sink = nullptr;
    void* warning_data = nullptr;
    /// Holds what one of Lua 5.1's pseudo-indices stands for while it is being read. Not a root.
    Value environment = nil;
};

inline ApiState& api_state(State& state) { return *static_cast<ApiState*>(state.c_api); }

inline constexpr std::uint16_t recent_name_count = 127;

Value remember_name(State& state, const char* name, Value& place);

/// As `string_value`, but quicker for what lay at the same address before, as a literal does.
LUAPP_INLINE Value name_value(State& state, const char* name) {
    Value& place =
        api_state(state)
            .recent_names->user_values()[reinterpret_cast<std::uintptr_t>(name) % recent_name_count];
    const Value known = load(place);
    for (const char *own = known.string()->data(), *given = name; *own == *given; ++own, ++given) {
        if (*own == '\0') return known;
    }
    return remember_name(state, name, place);
}

/// Refers to each function of the API, so that a host has them all for the C modules that it loads.
extern "C" void (*const luapp_api_functions[])();

void* allocate_with_malloc(void* data, void* block, std::size_t old_size, std::size_t new_size);

/// `CApi::close_foreign`.
Results close_foreign_stream(State& state, Value handle);

/// `CApi::wrap`.
Value light_function(State& state, CFunction function);

}  // namespace luapp::rt
