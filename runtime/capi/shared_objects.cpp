// Loading C modules at run time.
#include "capi/api_state.hpp"
#include "capi/functions.hpp"
#include "core/tables/table.hpp"
#include "core/text/string.hpp"
#include "core/userdata.hpp"
#include "platform/dynamic_linker.hpp"

namespace luapp::rt {
namespace {

void close_library(void* bytes) {
    if (void* handle = *static_cast<void**>(bytes)) close_shared_object(handle);
}

/// Null if it cannot be opened. It stays open until the state's last finaliser has run.
void* open_library(State& state, const char* path, SymbolScope scope) {
    Table* libraries = api_state(state).libraries;
    if (const Value known = raw_get(state, libraries, path); !known.is_nil()) {
        return *static_cast<void**>(known.userdata()->bytes());
    }
    Userdata* owner = new_userdata(state, sizeof(void*), 0, close_library);
    void*& handle = *static_cast<void**>(owner->bytes()) = nullptr;
    // This runs the constructors of the library and of all that it needs.
    with_room_for_c(state, [&] { handle = open_shared_object(path, scope); });
    if (handle != nullptr) raw_set(state, libraries, path, value_of(owner));
    return handle;
}

LoadedSymbol failure(State& state, LoadedSymbol::Failure kind) {
    return {kind, string_value(state, dynamic_linker_error())};
}

LoadedSymbol load_symbol(State& state, const char* path, const char* symbol) {
    const bool only_links = symbol[0] == '*';
    void* library = open_library(state, path, only_links ? SymbolScope::global : SymbolScope::local);
    if (library == nullptr) return failure(state, LoadedSymbol::Failure::no_library);
    if (only_links) return {LoadedSymbol::Failure::none, boolean(true)};
    void* address = find_shared_symbol(library, symbol);
    if (address == nullptr) return failure(state, LoadedSymbol::Failure::no_symbol);
    return {LoadedSymbol::Failure::none, light_function(state, reinterpret_cast<CFunction>(address))};
}

}  // namespace

void install_dynamic_linker(State& state) { state.c_api->load_symbol = load_symbol; }

}  // namespace luapp::rt
