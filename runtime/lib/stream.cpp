// Closing streams, and the results of functions that ask the system for something.
#include "lib/stream.hpp"

#include <cerrno>
#include <cstring>
#include <utility>

#include "core/control/error.hpp"
#include "core/text/string.hpp"
#include "lib/file_tree.hpp"
#include "platform/c_library.hpp"
#include "platform/commands.hpp"
#include "platform/files.hpp"

namespace luapp::rt {
namespace {

/// The library only compares the addresses of these; C code calls them.
template <StreamKind kind>
int close_from_c(lua_State* thread) {
    return close_stream_from_c(thread, kind);
}

constexpr std::array<CFunction, 4> closers{close_from_c<StreamKind::standard>, close_from_c<StreamKind::file>,
                                           close_from_c<StreamKind::process>,
                                           close_from_c<StreamKind::unstarted_process>};

}  // namespace

std::FILE* open_file(State& state, const char* path, const char* mode) {
    const bool only_reads = mode[0] == 'r' && mode[1] != '+';
    const BundledFile* embedded = only_reads ? find_in_tree(state, path, Contents::embedded).file : nullptr;
    errno = 0;
    if (embedded == nullptr) return std::fopen(path, mode);
    return open_memory(view(embedded->contents), mode);
}

CFunction closer_of(StreamKind kind) { return closers[static_cast<std::size_t>(kind)]; }

bool is_readable(State& state, const char* path) {
    std::FILE* file = open_file(state, path, "r");
    if (file != nullptr) std::fclose(file);
    return file != nullptr;
}

StreamKind process_kind() { return has_shell() ? StreamKind::process : StreamKind::unstarted_process; }

std::FILE* open_process(StreamKind kind, const char* command, const char* mode) {
    std::fflush(nullptr);
    return kind == StreamKind::process ? start_command(command, mode) : start_absent_command();
}

Results close_stream(State& state, Stream& stream, StreamKind kind) {
    std::FILE* file = std::exchange(stream, {}).file;
    errno = 0;
    switch (kind) {
        case StreamKind::file: return system_results(state, std::fclose(file) == 0);
        case StreamKind::process: return process_results(state, finish_command(file));
        case StreamKind::unstarted_process: return process_results(state, finish_absent_command(file));
        case StreamKind::standard: break;
    }
    stream = {file, closer_of(kind)};
    return results_of(state, nil, string_value(state, "cannot close standard file"));
}

Results close_handle(State& state, Value handle) {
    Stream& stream = stream_in(handle);
    for (std::size_t kind = 0; kind < closers.size(); ++kind) {
        if (stream.close == closers[kind]) return close_stream(state, stream, static_cast<StreamKind>(kind));
    }
    return state.c_api->close_foreign(state, handle);
}

Results system_failure(State& state, const char* path) {
    const int code = errno;
    const char* reason = code != 0 ? std::strerror(code) : "(no extra info)";
    const String* message =
        path != nullptr ? format_string(state, "%s: %s", path, reason) : new_string(state, reason);
    return results_of(state, {nil, value_of(message), integer(usual_error_number(code))});
}

Results transfer_failure(State& state) {
    // musl gives no reason when the stream is not open in that direction.
    if (errno == 0) errno = EBADF;
    return system_failure(state);
}

Results system_results(State& state, bool succeeded, const char* path) {
    return succeeded ? boolean(true) : system_failure(state, path);
}

Results process_results(State& state, int status) {
    if (status == -1 || !state.dialect.gives_lua52_results()) return system_results(state, status != -1);
    const CommandEnd end = command_end(status);
    return results_of(state, {status == 0 ? boolean(true) : nil,
                              string_value(state, end.is_signal ? "signal" : "exit"), integer(end.number)});
}

}  // namespace luapp::rt
