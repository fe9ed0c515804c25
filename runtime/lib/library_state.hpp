// What the standard library keeps in each state.
#pragma once

#include "core/state.hpp"

namespace luapp::rt {

struct PatternCache;
struct Transfer;

enum class CollectorMode : std::uint8_t { incremental, generational };

/// In the order of Lua 5.5's `collectgarbage("param")`.
enum class CollectorParameter : std::uint8_t {
    minor_multiplier,
    major_to_minor,
    minor_to_major,
    pause,
    step_multiplier,
    step_size,
    end,
};

enum class WarningMode : std::uint8_t { off, on, continuing };

/// The objects named here are pinned.
struct LibraryState {
    CollectorMode collector_mode = CollectorMode::incremental;
    std::array<int, static_cast<std::size_t>(CollectorParameter::end)> collector_parameters{};
    /// The bytes of work that steps have asked for since one of them ended a cycle.
    std::size_t step_credit = 0;
    WarningMode warnings = WarningMode::off;

    /// Made on first use.
    PatternCache* patterns = nullptr;
    /// What the running call or return hook may look at.
    const Transfer* transfer = nullptr;

    String* first_lua_path = nullptr;
    /// Null, or the main script and what `debug.getinfo` gives as its source.
    const ModuleImage* script = nullptr;
    String* script_source = nullptr;
    /// If set, the state stays open once the script has returned, for whoever takes that result.
    void (*take_script_result)(State& state, Value result) = nullptr;

    // Set for the classic versions: see `install_classic_messages` and `install_classic_libraries`.
    String* (*traceback)(State& state, Thread* thread, const String* message, Integer level) = nullptr;
    Native message_handler = nullptr;
    List<List<const Definition*>> classic_libraries;
    /// Weak, and made on first use: the environments of the threads, natives and userdata that have been
    /// given one.
    Table* environments = nullptr;

    Table* file_metatable = nullptr;
    /// The registry's keys for the default files.
    String* input_key = nullptr;
    String* output_key = nullptr;
};

LibraryState& create_library_state(State& state);

inline LibraryState& library_state(State& state) {
    return LUAPP_LIKELY(state.library != nullptr) ? *state.library : create_library_state(state);
}

}  // namespace luapp::rt
