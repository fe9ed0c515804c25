// The `main` of a compiled script.
#include <cstdio>
#include <cstdlib>

#include "core/control/attention.hpp"
#include "core/control/error.hpp"
#include "core/tables/array_storage.hpp"
#include "core/tables/table.hpp"
#include "core/text/string.hpp"
#include "lib/arguments.hpp"
#include "lib/chunk.hpp"
#include "lib/file_tree.hpp"
#include "lib/libraries.hpp"
#include "lib/library_state.hpp"
#include "lib/traceback.hpp"
#include "platform/fiber.hpp"
#include "platform/interruption.hpp"
#include "platform/normal_path.hpp"
#include "platform/process.hpp"

namespace luapp::rt {
namespace {

struct Invocation {
    const Bundle& bundle;
    Extension open_libraries;
    ScriptNaming naming;
    std::span<char*> words;

    const char* program() const { return words.empty() || words[0][0] == '\0' ? "lua" : words[0]; }
};

void report(const Invocation& invocation, const char* message) {
    std::fprintf(stderr, "%s: %s\n", invocation.program(), message);
    std::fflush(stderr);
}

bool succeeded_or_report(const Invocation& invocation, const Outcome& outcome) {
    if (!outcome.failed()) return true;
    if (outcome.error.is_nil() && invocation.bundle.dialect.is_classic()) return false;
    report(invocation,
           outcome.error.is_string() ? outcome.error.string()->data() : "(error message not a string)");
    return false;
}

Table* new_argument_table(State& state, std::span<char*> words) {
    Table* table = new_table(state, words.size(), 1);
    Integer index = 0;
    for (const char* word : words) raw_set(state, table, index++, string_value(state, word));
    return table;
}

/// Makes `arg[0]` and the script's source agree.
void give_one_name(State& state, const Invocation& invocation, Table* words) {
    const BundledFile& script = *invocation.bundle.files.items;
    const char* name = invocation.program();
    if (invocation.naming == ScriptNaming::as_script) {
        const auto folder_length = static_cast<int>(folder_part(name).size());
        name = format_string(state, "%.*s%s", folder_length, name, script.place.data)->data();
        raw_set(state, words, Integer{0}, string_value(state, name));
    }
    LibraryState& library = library_state(state);
    library.script = script.chunk.image;
    library.script_source = format_string(state, "@%s", name);
    pin(state, library.script_source);
}

/// For the signal's handler. An executable has one script.
State* interruptible = nullptr;

void raise_interrupted(State& state, HookEvent /*event*/, std::uint32_t /*line*/) {
    install_hook(state, *state.thread, {});
    raise_at_caller(state, "interrupted!");
}

/// As under `lua`, a coroutine runs on until it yields.
void stop_main_thread() {
    install_hook(*interruptible, *interruptible->main_thread,
                 {.handler = raise_interrupted, .mask = on_count, .period = 1});
}

void call_script(State& state, const Invocation& invocation) {
    Table* words = new_argument_table(state, invocation.words);
    raw_set(state, state.globals, "arg", value_of(words));
    const BundledFile& script = *invocation.bundle.files.items;
    if (invocation.naming != ScriptNaming::apart) give_one_name(state, invocation, words);
    const Loaded main = load_compiled_file(
        state, script, shown_path(state, {&invocation.bundle, &script}, view(script.path)));
    if (main.failed()) unwind(state, {Status::syntax_error, main.value});
    const Results results =
        with_list(state, ArrayStorage{words}.plain_values(), {},
                  [&](std::span<Value> arguments) { return call(state, main.value, arguments); });
    if (const auto take = library_state(state).take_script_result) take(state, results.first());
}

/// A native, so that the script has a level below it, as it has under `lua`.
Results run_protected(Call& call) {
    State& state = call.state;
    const auto& invocation = *static_cast<const Invocation*>(argument(call, 1).pointer());
    interruptible = &state;
    on_next_interruption(stop_main_thread);
    const auto run = [&] {
        call_script(state, invocation);
        attend_if_due(state);
    };
    const Outcome outcome = protect(state, run, call.upvalue(0));
    on_next_interruption(nullptr);
    return boolean(succeeded_or_report(invocation, outcome));
}

bool prepare_and_run(State& state, const Invocation& invocation) {
    use_standard_warnings(state);
    add_bundle(state, invocation.bundle);
    invocation.open_libraries(state);
    if (state.dialect.has_collector_modes())
        library_state(state).collector_mode = CollectorMode::generational;
    const Native own_handler = library_state(state).message_handler;
    const Value handler = value_of(new_native(state, own_handler != nullptr ? own_handler : add_traceback));
    const Value runner = value_of(new_native(state, run_protected, {&handler, 1}));
    return call_with(state, runner, light_userdata(&invocation)).is_truthy();
}

}  // namespace

int run_script(const Bundle& bundle, Extension open, ScriptNaming naming, int argc, char** argv) {
    prepare_process();
    const Invocation invocation{bundle, open, naming, {argv, static_cast<std::size_t>(argc)}};
    note_command(invocation.program());
    State* state = new_state(bundle.dialect);
    if (state == nullptr) {
        report(invocation, "cannot create state: not enough memory");
        return EXIT_FAILURE;
    }
    bool succeeded = false;
    succeeded_or_report(invocation,
                        protect(*state, [&] { succeeded = prepare_and_run(*state, invocation); }));
    if (succeeded && state->library->take_script_result != nullptr) return EXIT_SUCCESS;
#ifdef LUAPP_ADDRESS_SANITIZER
    close_state(state);
#else
    // The system frees the memory faster.
    finalise_state(*state);
#endif
    return succeeded ? EXIT_SUCCESS : EXIT_FAILURE;
}

}  // namespace luapp::rt
