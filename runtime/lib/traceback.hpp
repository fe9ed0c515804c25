// Describing the call stack. Only `add_traceback` runs Lua code.
#pragma once

#include "core/control/activation.hpp"
#include "core/control/call.hpp"
#include "lib/buffer.hpp"

namespace luapp::rt {

/// `message` and a newline unless it is null, then the stack of `thread` from `level` on.
String* traceback(State& state, Thread* thread, const String* message, Integer level);

/// How a line of a traceback starts, as in "\n\tmain.lua:3: ".
void append_place(State& state, Buffer& output, const Activation& activation);

/// A string gets "file:line: " of that level of the running thread put before it, and so does a number in the
/// classic versions; other errors stay as they are.
Value with_position(State& state, Value error, Integer level);

/// A name such as "string.rep" under which a loaded module holds `function`, or null.
String* name_among_modules(State& state, const Function* function);

/// The message handler of `lua`: gives any error as text, with a traceback unless it has `__tostring`.
Results add_traceback(Call& call);

}  // namespace luapp::rt
