// A Lua state. States share only what is set when the process starts, so it may hold many, each used by one
// thread at a time.
#pragma once

#include <array>
#include <atomic>
#include <string_view>

#include <luapp/context.hpp>

#include "core/control/stack.hpp"
#include "core/memory/collector.hpp"
#include "core/memory/heap.hpp"
#include "core/tables/builtins.hpp"
#include "core/tables/lookup_caches.hpp"
#include "core/tables/shape.hpp"
#include "core/text/string_set.hpp"

namespace luapp::rt {

/// What `load` needs for text that was not compiled ahead of time: see `install_evaluator`.
struct Evaluator;
/// What `require` needs for C modules: see `install_c_api`.
struct CApi;
/// What the standard library keeps: see `library_state`.
struct LibraryState;

enum class Status : std::uint8_t;

using WarningSink = void (*)(void* data, const char* piece, int continues);

using Interrupt = void (*)(State& state);

inline constexpr std::size_t tag_count = static_cast<std::size_t>(Tag::cell);

struct State : Context {
    /// The innermost frame, while runtime code runs. Generated code passes frames along instead.
    Frame* frame = nullptr;
    Thread* thread = nullptr;
    Thread* main_thread = nullptr;
    std::size_t results_capacity = 0;
    /// See `attention.hpp`.
    std::atomic<Interrupt> interrupt = nullptr;
    std::int32_t fuel_given = 0;
    /// On its way out of `resume`.
    Status resumed_status{};
    /// See `size_after_packing`.
    std::size_t packing_debt = 0;
    std::uint64_t seed = 0;

    Table* globals = nullptr;
    Table* registry = nullptr;
    /// By tag, for the types whose values have none of their own.
    std::array<Table*, tag_count> type_metatables{};
    std::array<String*, event_count> event_names{};
    WatchedBuiltins watched_builtins{};
    String* empty_string = nullptr;
    String* out_of_memory = nullptr;
    const Shape* empty_shape = nullptr;
    /// Leads natives to their state.
    Pool native_pool{};
    /// Replaces the entry of the natives that are made from then on.
    Entry native_entry = nullptr;
    /// Runs any other native, once a hook for calls or returns has been set.
    Native run_hooked_native = nullptr;

    Heap heap;
    Collector collector;
    StringSet strings;
    StackCache stacks;
    ShapeSet shapes;
    LookupCaches lookup_caches;
    /// Those of compiled modules.
    Vector<Pool*> pools;
    Vector<const Bundle*> bundles;

    LibraryState* library = nullptr;
    const Evaluator* evaluator = nullptr;
    CApi* c_api = nullptr;
    /// That of the host API, if it made this state.
    void* host = nullptr;
    /// Sees an error that nothing catches. If it returns, the error is printed and the process aborts.
    void (*on_panic)(State& state, Value error) = nullptr;
    /// Null drops warnings.
    WarningSink warning_sink = nullptr;
    void* warning_data = nullptr;
};

/// Where the registry has the globals.
inline constexpr Integer globals_key = 2;

inline State& state_of(Context& context) { return static_cast<State&>(context); }
inline State& state_of(const Frame& frame) { return state_of(frame.context()); }

/// For specialised code that has no frame to show, should the operation raise.
inline State& detached_state(Context& context) {
    state_of(context).frame = nullptr;
    return state_of(context);
}

/// Makes `frame` current, at `site`: the first step of anything that may raise, collect or call.
inline State& arrive(Frame& frame, const Site& site) {
    State& state = state_of(frame);
    frame.site = &site;
    state.frame = &frame;
    return state;
}

/// A state with an empty table of globals; the registry holds it at 2 and the main thread at 1. Null when
/// there is no memory.
State* new_state(Dialect dialect, const Supplier& supplier = {});

/// Whether Lua code, or something that it has called, is under way.
bool is_running(const State& state);
/// Closes the main thread's pending variables and runs all finalisers. The state stays allocated, which is
/// enough before the process exits.
void finalise_state(State& state);
/// `finalise_state`, and then frees everything, unless that would take the stack from under the caller.
void close_state(State* state);

void warn(State& state, const char* piece, bool continues);

}  // namespace luapp::rt
