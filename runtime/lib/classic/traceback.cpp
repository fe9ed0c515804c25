// Tracebacks, and the message handler of the interpreter, as the classic versions word them.
#include "lib/traceback.hpp"

#include "core/control/chunk_names.hpp"
#include "core/control/thread.hpp"
#include "core/tables/metatable.hpp"
#include "core/text/string.hpp"
#include "lib/arguments.hpp"
#include "lib/buffer.hpp"
#include "lib/levels.hpp"
#include "lib/library_state.hpp"

namespace luapp::rt {
namespace {

/// A deeper stack has levels left out.
constexpr Integer most_shown = 22;

String* describe_native(State& state, const Function* function) {
    if (state.dialect.words_as_luajit())
        return format_string(state, "at %p", static_cast<const void*>(function));
    if (state.dialect.words_as_lua51()) return new_string(state, "?");
    const String* global = name_among_modules(state, function);
    return global != nullptr ? format_string(state, "in function '%s'", global->data())
                             : new_string(state, "in ?");
}

String* describe_function(State& state, const Activation& activation) {
    const Function* function = activation.function();
    if (const std::optional<ValueName> name = activation.name())
        return format_string(state, "in function '%s'", name->name);
    if (function->is_native) return describe_native(state, function);
    if (function->prototype->first_line == 0) return new_string(state, "in main chunk");
    return format_string(state, "in function <%s:%u>",
                         short_source(state.dialect, function->pool->chunk_name).text,
                         function->prototype->first_line);
}

void append_level(State& state, Buffer& output, const std::optional<Activation>& activation) {
    if (!activation) return output.append("\n\t(tail call): ?");
    append_place(state, output, *activation);
    output.append(describe_function(state, *activation));
    if (activation->is_tail_called() && state.dialect.marks_tail_calls())
        output.append("\n\t(...tail calls...)");
}

String* classic_traceback(State& state, Thread* thread, const String* message, Integer first) {
    Buffer output{state};
    if (message != nullptr) {
        output.append(message);
        output.append('\n');
    }
    output.append("stack traceback:");
    std::optional<Level> level = Level::at(innermost_frame(state, thread), first);
    Integer last = first - 1;
    for (std::optional<Level> counted = level; counted; counted = counted->next()) ++last;
    const Integer gap_start = std::max<Integer>(state.dialect.words_as_lua51() ? 12 : 11, first);
    const Integer gap_end = last + 1 - (state.dialect.words_as_lua51() ? 10 : 11);
    const bool has_gap = last > most_shown && gap_end > gap_start + 1;
    for (Integer number = first; level; level = level->next(), ++number) {
        if (!has_gap || number < gap_start || number >= gap_end) {
            append_level(state, output, level->running());
        } else if (number == gap_start) {
            output.append("\n\t...");
        }
    }
    return output.finish();
}

Results describe_error(Call& call) {
    State& state = call.state;
    const Value error = argument(call, 1);
    if (error.is_nil()) return nil;
    if (error.is_string() || error.is_number())
        return value_of(classic_traceback(state, state.thread, check_string(call, 1), 1));
    const Value handler =
        state.dialect.takes_lua52_arguments() ? handler_of(state, error, Event::tostring) : nil;
    const Value text = handler.is_nil() ? nil : call_with(state, handler, error);
    if (text.is_string())
        return state.dialect.words_as_luajit()
                   ? value_of(classic_traceback(state, state.thread, text.string(), 1))
                   : text;
    return string_value(
        state, state.dialect.words_as_lua51() ? "(error object is not a string)" : "(no error message)");
}

}  // namespace

void install_classic_messages(State& state) {
    library_state(state).traceback = classic_traceback;
    library_state(state).message_handler = describe_error;
}

}  // namespace luapp::rt
