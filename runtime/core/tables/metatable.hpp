// Metatables, and Lua's operations as natives use them. Errors name no variables here, unless the current
// frame is at a site that does.
#pragma once

#include <luapp/lookup.hpp>

#include "core/state.hpp"
#include "core/userdata.hpp"

namespace luapp::rt {

/// For reading events only: see `exposed_metatable`.
inline Table* metatable_of(const State& state, Value value) {
    if (value.is_table()) return value.table()->metatable;
    if (value.is_userdata()) return value.userdata()->metatable;
    return state.type_metatables[static_cast<std::size_t>(value.tag)];
}

/// The metatable as a program may see it. Ignores `__metatable`.
Table* exposed_metatable(State& state, Value value);
/// For a value of any type; null removes it. Ignores `__metatable`.
void set_metatable(State& state, Value value, Table* metatable);

/// Nil if `metatable` is null or has no such event.
inline Value handler_in(const State& state, Table* metatable, Event event) {
    if (metatable == nullptr || !metatable->may_have(event)) return nil;
    return value_at(find_field(metatable, state.event_names[static_cast<std::size_t>(event)]));
}

inline Value handler_of(const State& state, Value value, Event event) {
    return handler_in(state, metatable_of(state, value), event);
}

/// That of the first operand, or else that of the second.
inline Value binary_handler(const State& state, Value a, Value b, Event event) {
    const Value handler = handler_of(state, a, event);
    return !handler.is_nil() ? handler : handler_of(state, b, event);
}

/// As `type` returns it.
inline const char* type_name(const State& state, Value value) {
    return state.type_names[static_cast<std::size_t>(value.tag)]->data();
}
/// As error messages give it: the `__name` of a table or userdata, if that is a string.
const char* described_type(const State& state, Value value);

// Each of these is a safepoint.

Value get_index(State& state, Value object, Value key);
void set_index(State& state, Value object, Value key, Value value);
/// `event` is one of those from `add` to `bnot`; a unary one takes its operand twice.
Value arithmetic(State& state, Event event, Value a, Value b);
Value length(State& state, Value value);
/// The pieces must be rooted, and are overwritten.
Value concat(State& state, std::span<Value> pieces);
bool equal(State& state, Value a, Value b);
bool less(State& state, Value a, Value b);
bool at_most(State& state, Value a, Value b);

}  // namespace luapp::rt
