// Loading and dumping chunks. A host that calls one of these functions thereby links the evaluator.
#include <cstring>

#include "capi/api_state.hpp"
#include "capi/functions.hpp"
#include "core/module.hpp"
#include "core/tables/table.hpp"
#include "core/text/string.hpp"
#include "lib/buffer.hpp"
#include "lib/chunk.hpp"
#include "lib/classic/environments.hpp"

namespace luapp::rt {
namespace {

const char* mode_or_any(const char* mode) {
    if (mode == nullptr) return "bt";
    // A promise that the bytes will stay, which nothing here needs.
    if (api_dialect.has_fixed_buffer_mode() && std::strchr(mode, 'B') != nullptr)
        return std::strchr(mode, 't') != nullptr ? "bt" : "b";
    return mode;
}

int status_of(Loaded::Failure failure) {
    if (failure == Loaded::Failure::file) return file_error_status;
    return code_of(failure == Loaded::Failure::syntax ? Status::syntax_error : Status::ok);
}

/// Runs `load` protected, pushes its function or its error, and returns the status.
int push_loaded(lua_State* lua, FunctionRef<Loaded()> load) {
    State& state = lua->state;
    const std::size_t base = stack_of(lua).size();
    install_evaluator(state);
    Loaded loaded{};
    const auto load_for_thread = [&] {
        loaded = load();
        if constexpr (api_dialect.has_function_environments()) {
            const Value globals = peek(lua, globals_index);
            if (!loaded.failed() && !globals.is_identical_to(current_globals(state)))
                classic::set_environment_of(state, loaded.value, globals.table());
        }
    };
    const Outcome outcome = protect_unyieldable(state, load_for_thread, current_message_handler(state));
    stack_of(lua).resize(state, base);
    push_new(lua, outcome.failed() ? outcome.error : loaded.value);
    return outcome.failed() ? code_of(outcome.status) : status_of(loaded.failure);
}

Loaded load_bytes(State& state, std::string_view bytes, const char* name, const char* mode) {
    // The copy ends in a zero.
    const String* text = bytes.empty() ? state.empty_string : new_string(state, bytes);
    return load_chunk(state, view(text), new_string(state, name != nullptr ? name : "?"), mode_or_any(mode));
}

}  // namespace

LUAPP_API_FROM_52 int lua_load(lua_State* lua, Reader reader, void* data, const char* name,
                               const char* mode) {
    State& state = lua->state;
    // The stack is the reader's, so the pieces wait in the registry.
    const Value key = light_userdata(&reader);
    const int status = push_loaded(lua, [&] {
        Table* pieces = new_table(state);
        raw_set(state, state.registry, key, value_of(pieces));
        run_c_code(lua, [&] {
            std::size_t size = 0;
            for (const char* piece = nullptr; (piece = reader(lua, data, &size)) != nullptr && size != 0;)
                raw_set(state, pieces, raw_length(pieces) + 1, string_value(state, {piece, size}));
        });
        Buffer text{state};
        for (Integer index = 1; index <= raw_length(pieces); ++index)
            text.append(raw_get(pieces, index).string());
        return load_bytes(state, text.text(), name, mode);
    });
    raw_set(state, state.registry, key, nil);
    return status;
}

LUAPP_API_FROM_52 int luaL_loadbufferx(lua_State* lua, const char* bytes, std::size_t size, const char* name,
                                       const char* mode) {
    return push_loaded(lua, [&] { return load_bytes(lua->state, {bytes, size}, name, mode); });
}

LUAPP_API int luaL_loadstring(lua_State* lua, const char* source) {
    return luaL_loadbufferx(lua, source, std::strlen(source), source, nullptr);
}

LUAPP_API_FROM_52 int luaL_loadfilex(lua_State* lua, const char* path, const char* mode) {
    return push_loaded(lua, [&] { return load_file(lua->state, path, mode_or_any(mode)); });
}

LUAPP_API_FROM_53 int lua_dump(lua_State* lua, Writer writer, void* data, int strip) {
    State& state = lua->state;
    const Value function = peek(lua, -1);
    if (!function.is_function() || function.function()->is_native) return 1;
    Buffer output{state};
    dump_function(state, function.function(), strip != 0, output);
    const String* bytes = output.finish();
    // This may be the work of another dump's writer, whose bytes must stay too.
    Table* kept = new_table(state, 2);
    const Value outer = stack_of(lua).keep_alive(value_of(kept));
    raw_set(state, kept, 1, value_of(bytes));
    raw_set(state, kept, 2, outer);
    const std::size_t height = plain_stack_of(lua).size();
    int status = writer(lua, bytes->data(), bytes->length, data);
    if constexpr (version_number >= 505) {
        // The writer is told of the end, and may have used the stack until then.
        if (status == 0) status = writer(lua, nullptr, 0, data);
        stack_of(lua).resize(state, height);
    }
    stack_of(lua).keep_alive(outer);
    return status;
}

}  // namespace luapp::rt
