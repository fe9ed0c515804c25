// Turning text and files into functions.
#include "lib/chunk.hpp"

#include <cerrno>
#include <cstring>

#include "core/control/activation.hpp"
#include "core/control/catch.hpp"
#include "core/control/chunk_names.hpp"
#include "core/module.hpp"
#include "core/tables/table.hpp"
#include "core/text/string.hpp"
#include "lib/buffer.hpp"
#include "lib/evaluator.hpp"
#include "lib/file_tree.hpp"
#include "lib/library_state.hpp"
#include "lib/stream.hpp"

namespace luapp::rt {
namespace {

Loaded refused(const String* message) { return {Loaded::Failure::syntax, value_of(message)}; }

Loaded with_globals(State& state, Loaded loaded) {
    if (loaded.failed()) return loaded;
    Function* function = loaded.value.function();
    if (function->upvalue_count == 1 || state.dialect.any_loaded_function_gets_globals())
        set_environment(state, function, current_globals(state));
    return loaded;
}

const BundledChunk* find_literal(const State& state, std::string_view source) {
    for (const Bundle* bundle : state.bundles) {
        for (const BundledLiteral& literal : bundle->literals) {
            if (view(literal.text) == source) return &literal.chunk;
        }
    }
    return nullptr;
}

Loaded load_compiled(State& state, const BundledChunk& chunk, String* chunk_name) {
    if (chunk.image != nullptr) {
        return {Loaded::Failure::none,
                value_of(instantiate(state, *chunk.image, chunk_name, current_globals(state)))};
    }
    Buffer message{state};
    message.append(source_in_syntax_error(state.dialect, chunk_name).text);
    message.append(view(chunk.syntax_error));
    return refused(message.finish());
}

/// A file of the program's user may happen to be called what one of its modules is.
TreeFile find_compiled_file(State& state, const char* path) {
    const TreeFile found = find_in_tree(state, path, Contents::compiled);
    const bool may_be_hidden = found && !found.is_there && found.file->kind == BundledFile::Kind::module;
    return may_be_hidden && state.evaluator != nullptr && is_readable(state, path) ? TreeFile{} : found;
}

bool allows(const char* mode, const char* kind) {
    return mode == nullptr || std::strchr(mode, kind[0]) != nullptr;
}

Loaded refused_by_mode(State& state, const char* mode, const char* kind) {
    if (state.dialect.words_as_luajit())
        return refused(new_string(state, "attempt to load chunk with wrong mode"));
    return refused(format_string(state, "attempt to load a %s chunk (mode is '%s')", kind, mode));
}

Loaded load_text(State& state, std::string_view source, String* chunk_name) {
    // A compiled literal keeps constants for each name that it gets, for good, so the evaluator takes over
    // from one that is loaded under ever new names.
    constexpr std::size_t plenty_of_pools = 4096;
    const BundledChunk* literal = find_literal(state, source);
    if (literal != nullptr && (state.evaluator == nullptr || state.pools.size() < plenty_of_pools)) {
        return load_compiled(state, *literal, chunk_name);
    }
    if (state.evaluator == nullptr) {
        return refused(format_string(
            state, "%s: this program cannot load text at run time (build it with --load always)",
            short_source(state.dialect, chunk_name).text));
    }
    const Value compiled = state.evaluator->compile(state, source, chunk_name);
    return compiled.is_string() ? refused(compiled.string())
                                : with_globals(state, {Loaded::Failure::none, compiled});
}

/// Without a byte order mark or a `#` line. Text keeps that line's end, so that lines count as in the file.
std::string_view without_preamble(std::string_view contents) {
    constexpr std::string_view byte_order_mark = "\xEF\xBB\xBF";
    if (contents.starts_with(byte_order_mark)) contents.remove_prefix(byte_order_mark.size());
    if (!contents.starts_with('#')) return contents;
    contents.remove_prefix(std::min(contents.find('\n'), contents.size()));
    if (contents.size() > 1 && contents[1] == dump_marker) contents.remove_prefix(1);
    return contents;
}

/// Closes `file` unless it is standard input, whatever happens. Null, with `errno` set, if reading failed.
String* read_and_close(State& state, std::FILE* file) {
    String* contents = nullptr;
    const Outcome outcome = intercept(state, [&] { contents = read_at_most(state, file, SIZE_MAX); });
    const int code = errno;
    const bool has_failed = std::ferror(file) != 0;
    if (file != stdin) std::fclose(file);
    if (outcome.failed()) unwind(state, outcome);
    errno = code;
    return has_failed ? nullptr : contents;
}

Loaded file_failure(State& state, const char* action, const char* name) {
    return {Loaded::Failure::file,
            value_of(format_string(state, "cannot %s %s: %s", action, name, std::strerror(errno)))};
}

}  // namespace

Value current_globals(State& state) {
    if (Table* environments = library_state(state).environments) {
        if (const Value own = raw_get(environments, value_of(state.thread)); !own.is_nil()) return own;
    }
    return raw_get(state.registry, globals_key);
}

Value current_message_handler(const State& state) {
    const CatchPoint* innermost = state.thread->innermost_catch;
    return innermost != nullptr ? innermost->message_handler : nil;
}

Loaded load_chunk(State& state, std::string_view bytes, String* chunk_name, const char* mode) {
    if (state.dialect.strings_load_like_files()) bytes = without_preamble(bytes);
    const bool is_dump = bytes.starts_with(dump_marker);
    const char* kind = is_dump ? "binary" : "text";
    if (!allows(mode, kind)) return refused_by_mode(state, mode, kind);
    return is_dump ? with_globals(state, load_dump(state, bytes, chunk_name))
                   : load_text(state, bytes, chunk_name);
}

Loaded load_file(State& state, const char* path, const char* mode) {
    if (const TreeFile found = path != nullptr ? find_compiled_file(state, path) : TreeFile{}) {
        return allows(mode, "text") ? load_compiled_file(state, *found.file, shown_path(state, found, path))
                                    : refused_by_mode(state, mode, "text");
    }
    String* chunk_name = path != nullptr ? format_string(state, "@%s", path) : new_string(state, "=stdin");
    std::FILE* file = path != nullptr ? open_file(state, path, "r") : stdin;
    if (file == nullptr) return file_failure(state, "open", path);
    const String* contents = read_and_close(state, file);
    if (contents == nullptr) return file_failure(state, "read", chunk_name->data() + 1);
    return load_chunk(state, without_preamble(view(contents)), chunk_name, mode);
}

Loaded load_compiled_file(State& state, const BundledFile& file, const String* path) {
    String* chunk_name = format_string(state, "@%s", path->data());
    if (std::FILE* source = file.source_path != nullptr ? std::fopen(file.source_path, "rb") : nullptr) {
        const String* contents = read_and_close(state, source);
        if (contents != nullptr && view(contents) != view(file.contents))
            return load_chunk(state, without_preamble(view(contents)), chunk_name, "t");
    }
    return load_compiled(state, file.chunk, chunk_name);
}

}  // namespace luapp::rt
