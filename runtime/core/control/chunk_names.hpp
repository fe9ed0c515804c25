// The names of chunks and places in them, as messages show them.
#pragma once

#include "core/control/activation.hpp"
#include "core/state.hpp"

namespace luapp::rt {

/// A chunk's name as messages show it.
struct ShortSource {
    char text[60];
};

ShortSource short_source(const Dialect& dialect, const String* chunk_name);

/// "file:line: ", or an empty string unless it is Lua code.
String* position_of(State& state, const std::optional<Activation>& activation);

/// The same for that level of the running thread.
inline String* position_at_level(State& state, Integer level) {
    return position_of(state, Activation::at_level(state.frame, level));
}

/// Lua 5.1 has more room in a syntax error than elsewhere.
struct SourceInSyntaxError {
    char text[80];
};

SourceInSyntaxError source_in_syntax_error(const Dialect& dialect, const String* chunk_name);

}  // namespace luapp::rt
