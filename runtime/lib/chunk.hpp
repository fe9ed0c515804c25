// Turning text, files and dumps into functions, and functions into dumps.
#pragma once

#include <string_view>

#include "core/control/error.hpp"

namespace luapp::rt {

class Buffer;

struct Loaded {
    enum class Failure : std::uint8_t { none, syntax, file };

    Failure failure;
    /// The function, whose first upvalue is the table of globals, or else the message.
    Value value;

    bool failed() const { return failure != Failure::none; }
};

// None of these runs Lua code. A mode has `t` to allow text and `b` to allow dumps.

/// A zero follows `bytes`.
Loaded load_chunk(State& state, std::string_view bytes, String* chunk_name, const char* mode = "bt");
/// A null path is standard input.
Loaded load_file(State& state, const char* path, const char* mode = "bt");
/// `path` names the chunk.
Loaded load_compiled_file(State& state, const BundledFile& file, const String* path);

/// The first byte of every dump, and of no source text.
inline constexpr char dump_marker = '\x1B';

Loaded load_dump(State& state, std::string_view bytes, const String* chunk_name);
/// Appends what `load_chunk` turns back into `function`, which is not a native.
void dump_function(State& state, Function* function, bool strip, Buffer& output);

/// The table that loaded chunks get. It is the running thread's own, or else the registry's, which a program
/// or its host may have replaced.
Value current_globals(State& state);
/// Loading catches the errors of a reader, but only after this has seen them.
Value current_message_handler(const State& state);

}  // namespace luapp::rt
