// Giving a state the standard libraries and compiled modules.
#include "lib/libraries.hpp"

#include <algorithm>
#include <cstdio>
#include <cstring>
#include <new>

#include "core/control/error.hpp"
#include "core/tables/table.hpp"
#include "core/userdata.hpp"
#include "lib/collection.hpp"
#include "lib/hooks.hpp"
#include "lib/library_state.hpp"

namespace luapp::rt {
namespace {

void write_warning(void* data, const char* piece, int continues) {
    WarningMode& mode = *static_cast<WarningMode*>(data);
    if (mode != WarningMode::continuing && continues == 0 && piece[0] == '@') {
        if (std::strcmp(piece, "@on") == 0) mode = WarningMode::on;
        if (std::strcmp(piece, "@off") == 0) mode = WarningMode::off;
        return;
    }
    if (mode == WarningMode::off) return;
    std::fprintf(stderr, "%s%s%s", mode == WarningMode::on ? "Lua warning: " : "", piece,
                 continues != 0 ? "" : "\n");
    std::fflush(stderr);
    mode = continues != 0 ? WarningMode::continuing : WarningMode::on;
}

}  // namespace

LibraryState& create_library_state(State& state) {
    Userdata* holder = new_userdata(state, sizeof(LibraryState));
    pin(state, holder);
    state.library = new (holder->bytes()) LibraryState{};
    set_default_collector_parameters(state);
    return *state.library;
}

void publish_library(State& state, std::string_view name, Table* library) {
    raw_set(state, registry_table(state, loaded_key), name, value_of(library));
    raw_set(state, state.globals, name, value_of(library));
}

void open_libraries(State& state) {
    publish_library(state, "_G", open_base(state));
    publish_library(state, "package", open_package(state));
    publish_library(state, "coroutine", open_coroutine(state));
    publish_library(state, "table", open_table(state));
    publish_library(state, "io", open_io(state));
    publish_library(state, "os", open_os(state));
    publish_library(state, "string", open_string(state));
    publish_library(state, "math", open_math(state));
    publish_library(state, "utf8", open_utf8(state));
    publish_library(state, "debug", open_debug(state));
    if (state.dialect.has_bit32()) publish_library(state, "bit32", open_bit32(state));
    watch_builtins(state);
}

void add_bundle(State& state, const Bundle& bundle) {
    if (std::find(state.bundles.begin(), state.bundles.end(), &bundle) != state.bundles.end()) return;
    if (bundle.dialect != state.dialect) {
        raise_here(state, "modules compiled with another --std or --enable cannot join this state");
    }
    if (!state.bundles.push(&bundle)) raise_out_of_memory(state);
    if (bundle.debug) state.native_entry = enter_hooked_native;
    for (const Extension install : bundle.extensions) install(state);
}

void use_standard_warnings(State& state) {
    state.warning_data = &library_state(state).warnings;
    state.warning_sink = write_warning;
}

Table* registry_table(State& state, std::string_view key) {
    if (const Value found = raw_get(state, state.registry, key); found.is_table()) return found.table();
    Table* table = new_table(state);
    raw_set(state, state.registry, key, value_of(table));
    return table;
}

void add_natives(State& state, Table* table, std::span<const NamedNative> natives,
                 std::span<const Value> upvalues) {
    for (const auto& [name, native] : natives)
        raw_set(state, table, name, value_of(new_native(state, native, upvalues)));
}

void add_native(State& state, Table* table, const char* name, Native native) {
    raw_set(state, table, name, value_of(new_native(state, native)));
}

Function* new_native_with_constants(State& state, Native native, std::span<const Value> constants) {
    for (const Value constant : constants) {
        if (constant.is_object()) pin(state, constant.object());
    }
    Function* function = new_native(state, native, constants);
    function->upvalue_count = 0;
    return function;
}

Table* new_library(State& state, std::span<const NamedNative> natives) {
    Table* library = new_table(state, 0, natives.size());
    add_natives(state, library, natives);
    return library;
}

}  // namespace luapp::rt
