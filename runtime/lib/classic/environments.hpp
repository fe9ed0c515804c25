// The environments of Lua 5.1 and LuaJIT.
//
// That of a Lua function is its first upvalue, in a cell that it shares with the functions that it makes.
// Nothing is ever stored in such a cell: a function that is given an environment gets a new one, as by
// `debug.upvaluejoin`. A program that cannot ask for any of this has plain upvalues, where it needs them.
#pragma once

#include "core/state.hpp"

namespace luapp::rt::classic {

/// Nil for a value that has none.
Value environment_of(State& state, Value value);
/// False for a value that has none.
bool set_environment_of(State& state, Value value, Table* environment);
/// A new thread starts with that of the running one.
void inherit_environment(State& state, Thread* thread);

Table* new_table_with_weak_keys(State& state);

}  // namespace luapp::rt::classic
