// Describing the call stack.
#include "lib/traceback.hpp"

#include "core/control/activation.hpp"
#include "core/control/chunk_names.hpp"
#include "core/control/error.hpp"
#include "core/control/thread.hpp"
#include "core/tables/metatable.hpp"
#include "core/tables/table.hpp"
#include "core/text/conversion.hpp"
#include "core/text/string.hpp"
#include "lib/arguments.hpp"
#include "lib/buffer.hpp"
#include "lib/levels.hpp"
#include "lib/libraries.hpp"
#include "lib/library_state.hpp"

namespace luapp::rt {
namespace {

/// A long traceback shows only this many levels from each end.
constexpr Integer innermost_shown = 10;
constexpr Integer outermost_shown = 11;

String* key_holding(Table* table, Value wanted) {
    Cursor cursor{};
    for (Value key = nil, value = nil; next_pair(table, cursor, key, value);) {
        if (key.is_string() && value.is_identical_to(wanted)) return key.string();
    }
    return nullptr;
}

String* describe_function(State& state, const Activation& activation) {
    const Function* function = activation.function();
    const std::optional<ValueName> name = activation.name();
    const bool is_main = !function->is_native && function->prototype->first_line == 0;
    if (!state.dialect.tracebacks_prefer_call_names() || (!name && !is_main)) {
        if (const String* global = name_among_modules(state, function)) {
            return format_string(state, "function '%s'", global->data());
        }
    }
    if (name) return format_string(state, "%s '%s'", name->kind, name->name);
    if (is_main) return new_string(state, "main chunk");
    if (function->is_native) return new_string(state, "?");
    return format_string(state, "function <%s:%u>",
                         short_source(state.dialect, function->pool->chunk_name).text,
                         function->prototype->first_line);
}

void append_level(State& state, Buffer& output, const Activation& activation) {
    append_place(state, output, activation);
    output.append("in ");
    output.append(describe_function(state, activation));
    if (activation.is_tail_called()) output.append("\n\t(...tail calls...)");
}

void append_gap(State& state, Buffer& output, Integer skipped) {
    output.append("\n\t...");
    if (state.dialect.library_has_old_wording()) return;
    // The reference counts one level fewer than it leaves out.
    output.append("\t(skipping ");
    output.append_number(integer(skipped - 1));
    output.append(" levels)");
}

Integer depth_from(std::optional<Activation> activation) {
    Integer depth = 0;
    for (; activation; activation = activation->caller()) ++depth;
    return depth;
}

}  // namespace

void append_place(State& state, Buffer& output, const Activation& activation) {
    const Function* function = activation.function();
    output.append("\n\t");
    output.append(function->is_native ? "[C]" : short_source(state.dialect, function->pool->chunk_name).text);
    if (activation.line() > 0) {
        output.append(':');
        output.append_number(integer(activation.line()));
    }
    output.append(": ");
}

String* traceback(State& state, Thread* thread, const String* message, Integer level) {
    if (const auto classic = library_state(state).traceback) return classic(state, thread, message, level);
    Buffer output{state};
    if (message != nullptr) {
        output.append(message->data());
        output.append('\n');
    }
    output.append("stack traceback:");
    std::optional<Activation> activation;
    if (level >= 0) activation = Activation::at_level(innermost_frame(state, thread), level);
    const Integer excess = depth_from(activation) - innermost_shown - outermost_shown;
    const Integer skipped = excess > 1 ? excess : 0;
    for (Integer index = 0; activation; activation = activation->caller(), ++index) {
        if (index < innermost_shown || index >= innermost_shown + skipped) {
            append_level(state, output, *activation);
        } else if (index == innermost_shown) {
            append_gap(state, output, skipped);
        }
    }
    return output.finish();
}

Value with_position(State& state, Value error, Integer level) {
    if (!error.is_string() && !(error.is_number() && state.dialect.numeric_errors_get_positions()))
        return error;
    const std::optional<Level> found = Level::at(state.frame, level);
    Buffer message{state};
    message.append(position_of(state, found ? found->running() : std::nullopt));
    message.append_if_text(error);
    return value_of(message.finish());
}

String* name_among_modules(State& state, const Function* function) {
    const Value loaded = raw_get(state, state.registry, loaded_key);
    if (!loaded.is_table()) return nullptr;
    Cursor cursor{};
    for (Value name = nil, module = nil; next_pair(loaded.table(), cursor, name, module);) {
        if (!name.is_string()) continue;
        if (module.is_identical_to(value_of(function))) return name.string();
        String* field = module.is_table() ? key_holding(module.table(), value_of(function)) : nullptr;
        if (field == nullptr) continue;
        return view(name.string()) == "_G"
                   ? field
                   : format_string(state, "%s.%s", name.string()->data(), field->data());
    }
    return nullptr;
}

Results add_traceback(Call& call) {
    State& state = call.state;
    const Value error = argument(call, 1);
    if (error.is_string() || error.is_number()) {
        return value_of(traceback(state, state.thread, check_string(call, 1), 1));
    }
    if (const Value handler = handler_of(state, error, Event::tostring); !handler.is_nil()) {
        if (const Value text = call_with(state, handler, error); text.is_string()) return text;
    }
    const String* message = format_string(state, "(error object is a %s value)", type_name(state, error));
    return value_of(traceback(state, state.thread, message, 1));
}

}  // namespace luapp::rt
