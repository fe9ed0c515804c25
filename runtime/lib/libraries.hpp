// Giving a state the standard libraries and compiled modules. All of this may raise, so it runs under
// `protect`.
#pragma once

#include <span>
#include <string_view>

#include "core/control/call.hpp"

namespace luapp::rt {

// Each makes a library's table, as `luaopen_*` does. The base library's is the table of globals.
Table* open_base(State& state);
Table* open_package(State& state);
Table* open_coroutine(State& state);
Table* open_table(State& state);
Table* open_io(State& state);
Table* open_os(State& state);
Table* open_string(State& state);
Table* open_math(State& state);
Table* open_utf8(State& state);
Table* open_debug(State& state);
Table* open_bit32(State& state);

/// As a classic version has it, whose libraries have been installed. Null for another.
Table* open_classic_library(State& state, Builtin table);

/// As `package.loaded` has it.
const char* name_of_library(Builtin table);
/// Makes `library` a global and a loaded module.
void publish_library(State& state, std::string_view name, Table* library);

/// Lets `require`, `load` and `io.open` find what `bundle` holds, and installs its extensions. Earlier
/// bundles win; adding one again does nothing. Raises if it was compiled for another dialect. Hooks
/// see only the natives that are made after a `--debug` bundle is added.
void add_bundle(State& state, const Bundle& bundle);

/// Sends warnings to standard error once the program has said `warn("@on")`.
void use_standard_warnings(State& state);

inline constexpr char loaded_key[] = "_LOADED";
inline constexpr char preload_key[] = "_PRELOAD";

/// The table under that key of the registry, made if there is none.
Table* registry_table(State& state, std::string_view key);

/// How a row of `standard_library.hpp` gets its value: it is a native or a constant, or a function makes it
/// when the rows before it are in their table.
class Definition {
public:
    using Maker = Value (*)(State& state, Table* library);

    constexpr Definition(Builtin builtin, Native native)
        : builtin_(builtin), kind_(Kind::native), native_(native) {}
    constexpr Definition(Builtin builtin, Maker maker)
        : builtin_(builtin), kind_(Kind::maker), maker_(maker) {}
    constexpr Definition(Builtin builtin, const Value& constant)
        : builtin_(builtin), kind_(Kind::constant), constant_(&constant) {}

    Builtin builtin() const { return builtin_; }
    Value make(State& state, Table* library) const;

private:
    enum class Kind : std::uint8_t { native, maker, constant };

    Builtin builtin_;
    Kind kind_;
    union {
        Native native_;
        Maker maker_;
        const Value* constant_;
    };
};

using Members = std::span<const Definition* const>;

/// Adds those that the state's dialect has, each to `library` unless it belongs among the globals.
void add_members(State& state, Table* library, Members members);
/// `table` makes the table.
Table* open_library(State& state, const Definition& table, Members members);
/// The usual way to make it.
Value new_library(State& state, Table* globals);

// Each row has a symbol of its own, so that the linker can leave out those that a program does not name.
#define LUAPP_DEFINE_ONE(name) extern constinit const Definition definition_of_##name{Builtin::name, name};
#define LUAPP_DEFINE(name, ...) LUAPP_DEFINE_ONE(name)
#define LUAPP_DEFINITION(name, ...) &definition_of_##name,
#define LUAPP_DEFINE_LIBRARY(name, row, ROWS, make_table)                                        \
    ROWS(LUAPP_DEFINE)                                                                           \
    extern constinit const Definition definition_of_##row{Builtin::row, make_table};             \
    Table* open_##name(State& state) {                                                           \
        static constexpr const Definition* members[] = {ROWS(LUAPP_DEFINITION)};                 \
        Table* const classic = open_classic_library(state, Builtin::row);                        \
        return classic != nullptr ? classic : open_library(state, definition_of_##row, members); \
    }

void add_native(State& state, Table* table, const char* name, Native native);
/// For a function that has no upvalues in PUC Lua. It reads `constants` as upvalues, but `debug` can neither
/// see nor change them, and they live as long as the state.
Function* new_native_with_constants(State& state, Native native, std::span<const Value> constants);

}  // namespace luapp::rt
