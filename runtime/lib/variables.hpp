// The locals and upvalues of functions, for `debug` and the C API. Numbers count from 1. What only a
// `--debug` build knows raises an error elsewhere.
#pragma once

#include <optional>

#include <luapp/debug_info.hpp>

#include "core/control/activation.hpp"

namespace luapp::rt {

struct Variable {
    const char* name;
    /// Holds the value, or the cell that holds it.
    Value* slot;

    Value value() const { return slot->tag == Tag::cell ? slot->cell()->value : *slot; }
};

/// Whether its locals and lines can be looked at.
inline bool has_debug_info(const Function* function) {
    return function->is_native || function->prototype->debug != nullptr;
}

[[noreturn]] void raise_without_debug_build(State& state, const char* feature);

/// Negative numbers are the extra arguments.
std::optional<Variable> find_local(State& state, const Activation& activation, Integer number);
/// `thread` is the one that runs the function.
void assign_local(State& state, Thread* thread, Variable local, Value value);
/// The highest number that `find_local` knows.
Integer local_count(State& state, Frame& frame);
/// Null if there is no such parameter.
const char* parameter_name(State& state, const Function* function, Integer number);

/// A table whose keys are the lines with code, or nil for a native.
Value active_lines(State& state, const Function* function);

/// The environment of Lua 5.1 is none of them.
Integer visible_upvalue_count(const Function* function);
std::optional<Variable> find_upvalue(State& state, Function* function, Integer number);
// These take upvalues that exist.
void assign_upvalue(State& state, Function* function, Integer number, Value value);
void* upvalue_identity(State& state, Function* function, Integer number);
/// Both are Lua functions.
void join_upvalues(State& state, Function* changed, Integer number, Function* source, Integer source_number);

}  // namespace luapp::rt
