// What the C API keeps in each state.
#pragma once

#include "capi/abi.hpp"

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
    /// Stands for a thread's C hook in `Hook::function`.
    Function* hook_relay;
    /// Runs what a host resumes in the main thread, which cannot be suspended.
    Thread* stand_in;
    CFunction panic = nullptr;
    /// C code may allocate through this; the collector has its own pages.
    Allocator allocator;
    void* allocator_data = nullptr;
    WarningSink warning_sink = nullptr;
    void* warning_data = nullptr;
};

inline ApiState& api_state(State& state) { return *static_cast<ApiState*>(state.c_api); }

/// `CApi::wrap`.
Value light_function(State& state, CFunction function);
/// `ApiState::hook_relay`.
Results run_c_hook(Call& call);

}  // namespace luapp::rt
