// The input and output library.
#include <algorithm>
#include <cerrno>
#include <cstring>

#include "core/control/error.hpp"
#include "core/tables/metatable.hpp"
#include "core/tables/table.hpp"
#include "core/text/conversion.hpp"
#include "core/text/string.hpp"
#include "lib/arguments.hpp"
#include "lib/libraries.hpp"
#include "lib/library_state.hpp"
#include "lib/stream.hpp"
#include "platform/files.hpp"

namespace luapp::rt {
namespace {

// Handles.

bool is_handle(const State& state, Value value) {
    return value.is_userdata() && value.userdata()->metatable == state.library->file_metatable &&
           value.userdata()->size >= sizeof(std::FILE*);
}

Value check_handle(const Call& call) {
    const Value value = argument(call, 1);
    if (!is_handle(call.state, value)) raise_argument_type_error(call, 1, file_handle_key);
    return value;
}

std::FILE* file_of(State& state, Value handle) {
    if (!is_open_handle(state, handle)) raise_at_caller(state, "attempt to use a closed file");
    return stream_in(handle).file;
}

std::FILE* check_file(const Call& call) { return file_of(call.state, check_handle(call)); }

/// The handle comes first, so that a lack of memory for it loses no file. Nil if `open` gives none.
template <typename Open>
Value new_handle(State& state, StreamKind kind, Open open) {
    const Value handle =
        value_of(new_userdata(state, sizeof(Stream), state.dialect.has_numbered_user_values() ? 0 : 1));
    stream_in(handle) = {nullptr, nullptr};
    set_metatable(state, handle, state.library->file_metatable);
    errno = 0;
    std::FILE* file = open();
    if (file == nullptr) return nil;
    stream_in(handle) = {file, closer_of(kind)};
    return handle;
}

Value open_handle(State& state, const char* path, const char* mode) {
    return new_handle(state, StreamKind::file, [&] { return open_file(state, path, mode); });
}

Value open_or_raise(State& state, const char* path, const char* mode) {
    const Value handle = open_handle(state, path, mode);
    if (!handle.is_nil()) return handle;
    if (state.dialect.words_as_lua51())
        raise_argument_error(state, 1, format_string(state, "%s: %s", path, std::strerror(errno))->data());
    raise_at_caller(state, "cannot open file '%s' (%s)", path, std::strerror(errno));
}

Results handle_or_failure(State& state, Value handle, const char* path) {
    return handle.is_nil() ? system_failure(state, path) : handle;
}

// The default files.

constexpr std::string_view default_prefix = "_IO_";

Value default_handle(State& state, const String* key) {
    const Value handle = value_at(find_field(state.registry, key));
    if (!is_handle(state, handle)) raise_at_caller(state, "the registry's '%s' is not a file", key->data());
    return handle;
}

Value open_default_handle(State& state, const String* key) {
    const Value handle = default_handle(state, key);
    if (!is_open_handle(state, handle)) {
        raise_at_caller(state, "%s %s file is closed",
                        state.dialect.library_has_old_wording() ? "standard" : "default",
                        key->data() + default_prefix.size());
    }
    return handle;
}

Value choose_default(Call& call, String* key, const char* mode) {
    State& state = call.state;
    Value chosen = argument(call, 1);
    if (chosen.is_nil()) return default_handle(state, key);
    if (chosen.is_string() || chosen.is_number()) {
        chosen = open_or_raise(state, check_string(call, 1)->data(), mode);
    } else {
        check_file(call);
    }
    raw_set_field(state, state.registry, key, chosen);
    return chosen;
}

// Writing.

std::string_view text_to_write(const Call& call, std::size_t position, char* room) {
    const Value value = argument(call, position);
    if (!value.is_number()) return view(check_string(call, position));
    if (value.is_real() && !call.state.dialect.write_is_like_tostring())
        return {room, write_float(call.state.dialect, value.real(), room)};
    return {room, write_number(call.state.dialect, value, room)};
}

Results failed_write(const Call& call, std::size_t position, std::size_t written) {
    State& state = call.state;
    const Results failure = transfer_failure(state);
    if (!state.dialect.failed_write_gives_a_count()) {
        while (++position <= call.count()) check_string(call, position);
        return failure;
    }
    state.results[failure.count()] = integer(wrap(written));
    return {failure.first(), failure.count() + 1};
}

Results write_arguments(const Call& call, Value handle, std::size_t position) {
    std::FILE* file = file_of(call.state, handle);
    std::size_t total = 0;
    errno = 0;
    for (; position <= call.count(); ++position) {
        char room[max_number_length];
        const std::string_view text = text_to_write(call, position, room);
        const std::size_t written = std::fwrite(text.data(), 1, text.size(), file);
        total += written;
        if (written < text.size()) return failed_write(call, position, total);
    }
    return call.state.dialect.gives_lua52_results() ? handle : boolean(true);
}

// Iterating over lines. The iterator's upvalues are whether it closes the file, the handle, and the formats.

constexpr std::size_t max_line_formats = 250;

Results lines_step(Call& call) {
    State& state = call.state;
    const Value handle = call.upvalue(1);
    if (!is_open_handle(state, handle)) raise_at_caller(state, "file is already closed");
    call.varargs = &call.upvalue(1);
    call.vararg_count = call.function->upvalue_count - 1U;
    const Results results = read_formats(call, stream_in(handle).file, 2);
    if (results.first().is_truthy()) return results;
    if (results.count() > 1) raise_at_caller(state, "%s", state.results[1].string()->data());
    if (call.upvalue(0).is_truthy()) close_handle(state, handle);
    return no_results;
}

Value new_lines_iterator(const Call& call, Value handle, bool closes) {
    const std::span<Value> formats =
        call.state.dialect.takes_lua52_arguments() ? arguments_from(call, 2) : std::span<Value>{};
    check_argument(call, formats.size() <= max_line_formats, max_line_formats + 2, "too many arguments");
    const std::array head{boolean(closes), handle};
    return with_list(call.state, head, formats,
                     [&](std::span<Value> upvalues) -> Results {
                         return value_of(new_native(call.state, lines_step, upvalues));
                     })
        .first();
}

// The methods of a handle.

Results file_close(Call& call) {
    check_file(call);
    return close_handle(call.state, argument(call, 1));
}

Results file_flush(Call& call) { return system_results(call.state, std::fflush(check_file(call)) == 0); }

Results file_lines(Call& call) {
    check_file(call);
    return new_lines_iterator(call, argument(call, 1), false);
}

Results file_read(Call& call) { return read_formats(call, check_file(call), 2); }

Results file_seek(Call& call) {
    constexpr std::array origins{SEEK_SET, SEEK_CUR, SEEK_END};
    std::FILE* file = check_file(call);
    const int origin = origins[check_option(call, 2, "cur", {"set", "cur", "end"})];
    const std::optional<Integer> position = seek(file, optional_integer(call, 3, 0), origin);
    if (!position) return system_failure(call.state);
    return integer(*position);
}

Results file_setvbuf(Call& call) {
    constexpr std::array modes{_IONBF, _IOFBF, _IOLBF};
    constexpr Integer default_size = 1024;
    std::FILE* file = check_file(call);
    const int mode = modes[check_option(call, 2, nullptr, {"no", "full", "line"})];
    const std::size_t size = to_size(optional_integer(call, 3, default_size));
    return system_results(call.state, std::setvbuf(file, nullptr, mode, size) == 0);
}

Results file_write(Call& call) { return write_arguments(call, check_handle(call), 2); }

Results file_release(Call& call) {
    const Value handle = check_handle(call);
    if (is_open_handle(call.state, handle) && stream_in(handle).file != nullptr)
        close_handle(call.state, handle);
    return no_results;
}

Results file_tostring(Call& call) {
    const Value handle = check_handle(call);
    if (!is_open_handle(call.state, handle)) return string_value(call.state, "file (closed)");
    return value_of(format_string(call.state, "file (%p)", static_cast<void*>(stream_in(handle).file)));
}

// The functions of `io`.

Results io_close(Call& call) {
    if (call.count() > 0) return file_close(call);
    const Value handle = default_handle(call.state, call.state.library->output_key);
    file_of(call.state, handle);
    return close_handle(call.state, handle);
}

Results io_flush(Call& call) {
    const Value handle = open_default_handle(call.state, call.state.library->output_key);
    return system_results(call.state, std::fflush(stream_in(handle).file) == 0);
}

Results io_input(Call& call) { return choose_default(call, call.state.library->input_key, "r"); }
Results io_output(Call& call) { return choose_default(call, call.state.library->output_key, "w"); }

Results io_lines(Call& call) {
    State& state = call.state;
    if (argument(call, 1).is_nil()) {
        const Value handle = default_handle(state, state.library->input_key);
        file_of(state, handle);
        return new_lines_iterator(call, handle, false);
    }
    const Value handle = open_or_raise(state, check_string(call, 1)->data(), "r");
    const Value iterator = new_lines_iterator(call, handle, true);
    return state.dialect.has_closing_values() ? results_of(state, {iterator, nil, nil, handle}) : iterator;
}

bool is_valid_mode(const Dialect& dialect, std::string_view mode) {
    if (!dialect.open_checks_its_mode()) return true;
    if (mode.find_first_of("rwa") != 0) return false;
    const std::size_t flags = mode.size() > 1 && mode[1] == '+' ? 2 : 1;
    return mode.find_first_not_of('b', flags) == std::string_view::npos &&
           (mode.size() <= flags + 1 || !dialect.is_classic());
}

Results io_open(Call& call) {
    const char* path = check_string(call, 1)->data();
    const char* mode = optional_text(call, 2, "r");
    check_argument(call, is_valid_mode(call.state.dialect, mode), 2, "invalid mode");
    return handle_or_failure(call.state, open_handle(call.state, path, mode), path);
}

Results io_popen(Call& call) {
    const char* command = check_string(call, 1)->data();
    const char* mode = optional_text(call, 2, "r");
    const bool is_valid = (mode[0] == 'r' || mode[0] == 'w') && mode[1] == '\0';
    check_argument(call, is_valid || !call.state.dialect.popen_checks_its_mode(), 2, "invalid mode");
    const StreamKind kind = process_kind();
    const Value handle = new_handle(call.state, kind, [&] { return open_process(kind, command, mode); });
    return handle_or_failure(call.state, handle, command);
}

Results io_read(Call& call) {
    return read_formats(call, stream_in(open_default_handle(call.state, call.state.library->input_key)).file,
                        1);
}

Results io_tmpfile(Call& call) {
    return handle_or_failure(call.state, new_handle(call.state, StreamKind::file, std::tmpfile), nullptr);
}

Results io_type(Call& call) {
    const Value value = check_any(call, 1);
    return is_handle(call.state, value)
               ? string_value(call.state, is_open_handle(call.state, value) ? "file" : "closed file")
               : nil;
}

Results io_write(Call& call) {
    return write_arguments(call, open_default_handle(call.state, call.state.library->output_key), 1);
}

/// Its finaliser is not the program's own, and so observes nothing.
Value standard_file(State& state, std::FILE* file) {
    const bool had_observers = state.collector.has_observers;
    const Value handle = new_handle(state, StreamKind::standard, [&] { return file; });
    state.collector.has_observers = had_observers;
    return handle;
}

Value io_stderr(State& state, Table* /*library*/) { return standard_file(state, stderr); }
Value default_file(State& state, String* key, std::FILE* file) {
    const Value handle = standard_file(state, file);
    raw_set_field(state, state.registry, key, handle);
    return handle;
}

Value io_stdin(State& state, Table* /*library*/) {
    return default_file(state, state.library->input_key, stdin);
}
Value io_stdout(State& state, Table* /*library*/) {
    return default_file(state, state.library->output_key, stdout);
}

LUAPP_FILE_METHODS(LUAPP_DEFINE)
constexpr const Definition* methods[] = {LUAPP_FILE_METHODS(LUAPP_DEFINITION)};

Table* new_file_metatable(State& state) {
    Table* metatable = registry_table(state, file_handle_key);
    pin(state, metatable);
    Table* index = state.dialect.file_methods_stand_apart() ? new_table(state) : metatable;
    add_members(state, index, methods);
    raw_set(state, metatable, "__index", value_of(index));
    if (state.dialect.has_name_event())
        raw_set(state, metatable, "__name", string_value(state, file_handle_key));
    add_native(state, metatable, "__gc", file_release);
    add_native(state, metatable, "__tostring", file_tostring);
    if (state.dialect.has_closing_values()) add_native(state, metatable, "__close", file_release);
    return metatable;
}

Value new_io_library(State& state, Table* globals) {
    LibraryState& shared = library_state(state);
    shared.file_metatable = new_file_metatable(state);
    shared.input_key = new_pinned_string(state, "_IO_input");
    shared.output_key = new_pinned_string(state, "_IO_output");
    return new_library(state, globals);
}

}  // namespace

LUAPP_DEFINE_LIBRARY(io, io, LUAPP_IO_LIBRARY, new_io_library)

}  // namespace luapp::rt
