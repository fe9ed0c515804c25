// `load`, `loadfile` and `dofile`.
#include <cstring>

#include "core/module.hpp"
#include "core/text/string.hpp"
#include "lib/arguments.hpp"
#include "lib/buffer.hpp"
#include "lib/chunk.hpp"
#include "lib/natives.hpp"

namespace luapp::rt {
namespace {

const char* check_mode(const Call& call, std::size_t position) {
    const char* mode = optional_text(call, position, "bt");
    const bool is_for_hosts = call.state.dialect.has_fixed_buffer_mode() && std::strchr(mode, 'B') != nullptr;
    check_argument(call, !is_for_hosts, position, "invalid mode");
    return mode;
}

Results function_or_failure(const Call& call, Loaded loaded, std::size_t environment_position) {
    if (loaded.failed()) return results_of(call.state, nil, loaded.value);
    const bool is_given = call.state.dialect.has_function_environments()
                              ? argument(call, environment_position).is_table()
                              : environment_position <= call.count();
    if (is_given) set_environment(call.state, loaded.value.function(), argument(call, environment_position));
    return loaded.value;
}

String* read_pieces(State& state, Value reader) {
    Buffer text{state};
    for (;;) {
        const Value piece = text.across([&] { return call_with(state, reader); });
        if (piece.is_nil() || piece.is_identical_to(value_of(state.empty_string))) return text.finish();
        if (!text.append_if_text(piece)) raise_at_caller(state, "reader function must return a string");
    }
}

/// `load` reports the errors of its reader and a lack of memory, and raises neither.
template <typename Load>
Loaded load_protected(State& state, Load load) {
    Loaded loaded{};
    const Outcome outcome = protect(
        state, [&] { loaded = load(); }, current_message_handler(state));
    return outcome.failed() ? Loaded{Loaded::Failure::syntax, outcome.error} : loaded;
}

}  // namespace

Results base_load(Call& call) {
    State& state = call.state;
    const Value source = argument(call, 1);
    String* text = source.is_string() || source.is_number() ? check_string(call, 1) : nullptr;
    const char* mode = check_mode(call, 3);
    const char* name = optional_text(call, 2, text != nullptr ? text->data() : "=(load)");
    if (text == nullptr) check_function(call, 1);
    const Loaded loaded = load_protected(state, [&] {
        const String* bytes = text != nullptr ? text : read_pieces(state, source);
        return load_chunk(state, view(bytes), new_string(state, name), mode);
    });
    return function_or_failure(call, loaded, 4);
}

Results base_loadfile(Call& call) {
    const char* path = optional_text(call, 1, nullptr);
    const char* mode = check_mode(call, 2);
    return function_or_failure(
        call, load_protected(call.state, [&] { return load_file(call.state, path, mode); }), 3);
}

Results base_dofile(Call& call) {
    const Loaded loaded = load_file(call.state, optional_text(call, 1, nullptr));
    if (loaded.failed()) raise(call.state, loaded.value);
    return call_yieldable(call.state, loaded.value, {});
}

}  // namespace luapp::rt
