// LuaJIT's `jit` table, whose switches do nothing, and its two modules for tables.
#include "core/tables/table.hpp"
#include "core/text/string.hpp"
#include "lib/arguments.hpp"
#include "lib/libraries.hpp"
#include "platform/module_paths.hpp"

namespace luapp::rt::classic {
namespace {

Results do_nothing(Call& /*call*/) { return no_results; }

constexpr Native jit_attach = do_nothing;
constexpr Native jit_flush = do_nothing;
constexpr Native jit_off = do_nothing;
constexpr Native jit_on = do_nothing;
constexpr Value jit_version_num = integer(20100);

Results jit_status(Call& /*call*/) { return boolean(false); }

Results jit_security(Call& call) {
    check_option(call, 1, nullptr, {"prng", "strhash", "strid", "mcode"});
    return integer(1);
}

Value jit_arch(State& state, Table* /*library*/) { return string_value(state, processor_name); }
Value jit_os(State& state, Table* /*library*/) { return string_value(state, system_name); }
Value jit_version(State& state, Table* /*library*/) { return string_value(state, "LuaJIT 2.1.0-beta3"); }

Value jit_opt(State& state, Table* /*library*/) {
    Table* options = new_table(state);
    add_native(state, options, "start", do_nothing);
    raw_set(state, registry_table(state, loaded_key), "jit.opt", value_of(options));
    return value_of(options);
}

constexpr Definition::Maker jit = new_library;

/// The sizes are hints, and room that is never used only costs time.
Results new_with_room(Call& call) {
    constexpr Integer most_room = 1 << 24;
    const Integer list_size = std::clamp<Integer>(check_integer(call, 1), 0, most_room);
    const Integer other_keys = std::clamp<Integer>(check_integer(call, 2), 0, most_room);
    return value_of(new_table(call.state, to_size(list_size), to_size(other_keys)));
}

Results clear(Call& call) {
    State& state = call.state;
    Table* table = check_table(call, 1);
    for (Integer index = raw_length(table); index > 0; --index) raw_set(state, table, index, nil);
    Cursor cursor{};
    for (Value key = nil, value = nil; next_pair(table, cursor, key, value);) raw_set(state, table, key, nil);
    return no_results;
}

/// The module is the function, which the table library gets too.
Value extend_table_library(State& state, const char* key, Native native) {
    const Value function = value_of(new_native(state, native));
    const Value library = raw_get(state, registry_table(state, loaded_key), "table");
    if (library.is_table()) raw_set(state, library.table(), key, function);
    return function;
}

Results preload_new(Call& call) { return extend_table_library(call.state, "new", new_with_room); }
Results preload_clear(Call& call) { return extend_table_library(call.state, "clear", clear); }

}  // namespace

LUAPP_DEFINE_ONE(jit)
LUAPP_JIT_LIBRARY(LUAPP_DEFINE)
LUAPP_DEFINE_ONE(preload_clear)
LUAPP_DEFINE_ONE(preload_new)

}  // namespace luapp::rt::classic
