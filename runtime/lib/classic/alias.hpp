// Functions that go by two names.
#pragma once

#include "core/control/call.hpp"
#include "core/tables/table.hpp"

namespace luapp::rt::classic {

/// What `table` holds under `key`. A program that never names that has a function of its own.
inline Value alias_of(State& state, Table* table, std::string_view key, Native native) {
    const Value original = raw_get(state, table, key);
    return original.is_function() ? original : value_of(new_native(state, native));
}

}  // namespace luapp::rt::classic
