// Making and closing states.
#include "core/state.hpp"

#include <ctime>
#include <new>
#include <utility>

#include "core/control/attention.hpp"
#include "core/control/closing.hpp"
#include "core/control/thread.hpp"
#include "core/tables/table.hpp"
#include "core/text/string.hpp"
#include "platform/c_library.hpp"
#include "platform/system_memory.hpp"

namespace luapp::rt {
namespace {

constexpr std::array<const char*, tag_count> type_names{"nil",      "boolean",  "boolean", "number",
                                                        "number",   "userdata", "string",  "table",
                                                        "function", "userdata", "thread"};

/// From the clock and from where the system has put the stack and the heap.
std::uint64_t random_seed(const State& state) {
    return mix(clock_ticks(), mix(reinterpret_cast<std::uintptr_t>(&state), stack_pointer() << 16));
}

/// For those that are looked up without a thought of the version. The key of another is like any string.
bool has_event(const Dialect& dialect, Event event) {
    return event == Event::name ? dialect.has_name_event()
                                : event != Event::pairs || dialect.has_pairs_event();
}

void create_strings(State& state) {
    create_string_set(state);
    for (std::size_t code = 0; code < std::size(state.characters); ++code) {
        const auto character = static_cast<char>(code);
        state.characters[code] = intern(state, {&character, 1});
        pin(state, state.characters[code]);
    }
    state.empty_string = new_pinned_string(state, "");
    state.out_of_memory = new_pinned_string(state, "not enough memory");
    for (std::size_t tag = 0; tag < tag_count; ++tag)
        state.type_names[tag] = new_pinned_string(state, type_names[tag]);
    for (std::size_t event = 0; event < event_count; ++event) {
        state.event_names[event] = new_pinned_string(state, event_keys[event]);
        if (has_event(state.dialect, static_cast<Event>(event)))
            state.event_names[event]->event = static_cast<Event>(event);
    }
}

void create_objects(State& state) {
    state.results = static_cast<Value*>(std::malloc(min_results_capacity * sizeof(Value)));
    if (state.results == nullptr) raise_out_of_memory(state);
    state.results_capacity = min_results_capacity;
    create_strings(state);
    state.empty_shape = intern_shape(state, {});
    state.native_pool = {&state, "", state.empty_string, nullptr, nullptr};

    state.main_thread = new_thread(state, nil);
    state.main_thread->status = ThreadStatus::running;
    state.main_thread->nesting.unyieldable_calls = 1;
    state.globals = new_table(state, 0, 64);
    watch_builtins(state);
    state.registry = new_table(state);
    raw_set(state, state.registry, Integer{1}, value_of(state.main_thread));
    raw_set(state, state.registry, globals_key, value_of(state.globals));
}

void free_state(State* state) {
    release_collector(*state);
    release_stack_cache(*state);
    release_string_set(state->strings);
    release_shapes(state->shapes);
    release_heap(state->heap);
    for (Pool* pool : state->pools) std::free(pool);
    state->pools.release();
    state->bundles.release();
    std::free(state->results);
    std::free(state);
}

}  // namespace

State* new_state(Dialect dialect, const Supplier& supplier) {
    void* memory = std::malloc(sizeof(State));
    if (memory == nullptr) return nullptr;
    auto* state = new (memory) State{};
    state->dialect = dialect;
    state->heap.supplier = supplier;
    state->ticks_left = ticks_per_count;
    state->seed = random_seed(*state);

    accustom_malloc();
    restore_headroom(*state);
    schedule_collection(*state);

    // Catching errors takes a thread.
    Thread stand_in{};
    state->thread = &stand_in;
    const Outcome outcome = intercept(*state, [&] { create_objects(*state); });
    state->thread = state->main_thread;
    if (outcome.failed()) {
        free_state(state);
        return nullptr;
    }
    start_attending(*state);
    return state;
}

void finalise_state(State& state) {
    // `os.exit` may come here from a coroutine, whose own variables stay open.
    std::swap(state.thread->closing, state.main_thread->closing);
    ++state.thread->nesting.unyieldable_calls;
    close_after(state, 0, {}, nil);
    finalise_everything(state);
}

bool is_running(const State& state) {
    return state.thread != state.main_thread || state.thread->segment != nullptr;
}

void close_state(State* state) {
    finalise_state(*state);
    if (!is_running(*state)) free_state(state);
}

void warn(State& state, const char* piece, bool continues) {
    if (state.warning_sink != nullptr)
        state.warning_sink(state.warning_data, piece, static_cast<int>(continues));
}

}  // namespace luapp::rt
