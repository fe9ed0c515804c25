// File handles, and the results of functions that ask the system for something.
#pragma once

#include <cstdio>

#include "core/control/call.hpp"
#include "core/userdata.hpp"
#include "lib/c_api.hpp"

namespace luapp::rt {

/// The registry's key for the metatable of file handles.
inline constexpr char file_handle_key[] = "FILE*";

/// The bytes of a file handle, laid out as `luaL_Stream`. Both fields are null once the library has closed
/// it. C code of Lua 5.1 knows only the first, and may make handles in which the second is missing or its
/// own.
struct Stream {
    std::FILE* file;
    CFunction close;
};

enum class StreamKind : std::uint8_t {
    standard,
    file,
    process,
    /// A command on a system that has no shell, such as an empty container.
    unstarted_process,
};

inline Stream& stream_in(Value handle) { return *static_cast<Stream*>(handle.userdata()->bytes()); }

inline bool is_open_handle(const State& state, Value handle) {
    const Stream& stream = stream_in(handle);
    return state.dialect.has_lua51_functions() ? stream.file != nullptr : stream.close != nullptr;
}

/// The `Stream::close` of the library's own streams.
CFunction closer_of(StreamKind kind);

/// As `fopen`, except that a file embedded in the executable comes first for reading.
std::FILE* open_file(State& state, const char* path, const char* mode);
bool is_readable(State& state, const char* path);

/// The kind of stream that `open_process` is to make.
StreamKind process_kind();
/// A pipe from or to the command. Null on failure.
std::FILE* open_process(StreamKind kind, const char* command, const char* mode);

String* read_at_most(State& state, std::FILE* file, std::size_t limit);
/// Reads in the formats that are a call's arguments from `position` on, as `file:read` does.
Results read_formats(const Call& call, std::FILE* file, std::size_t position);

/// Closes any open handle, whoever made it. A safepoint.
Results close_handle(State& state, Value handle);
/// Closes one of the library's own streams, and returns what `close` does.
Results close_stream(State& state, Stream& stream, StreamKind kind);

/// Nil, the message for `errno` after `path` if there is one, and `errno`.
Results system_failure(State& state, const char* path = nullptr);
/// The same for a read or a write, before which `errno` was cleared.
Results transfer_failure(State& state);
/// True, or `system_failure`.
Results system_results(State& state, bool succeeded, const char* path = nullptr);
/// What `os.execute` returns for a status from `std::system` or `finish_command`.
Results process_results(State& state, int status);

}  // namespace luapp::rt
