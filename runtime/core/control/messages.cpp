// Errors whose text the runtime composes.
#include <cstdarg>
#include <cstdio>
#include <cstring>

#include "core/control/activation.hpp"
#include "core/control/chunk_names.hpp"
#include "core/control/error.hpp"
#include "core/tables/metatable.hpp"
#include "core/text/string.hpp"

namespace luapp::rt {
namespace {

/// `prefix` is a position, and so is short.
[[gnu::format(printf, 3, 0)]] String* format_after(State& state, std::string_view prefix, const char* format,
                                                   std::va_list arguments) {
    char text[256];
    std::va_list first_try;
    va_copy(first_try, arguments);
    const std::size_t start = prefix.size();
    std::memcpy(text, prefix.data(), start);
    const int written = std::vsnprintf(text + start, sizeof text - start, format, first_try);
    va_end(first_try);
    if (written < 0) raise_out_of_memory(state);
    const std::size_t length = start + static_cast<std::size_t>(written);
    if (length < sizeof text) return new_string(state, {text, length});
    String* string = new_long_string(state, length);
    std::memcpy(string->data(), text, start);
    std::vsnprintf(string->data() + start, length - start + 1, format, arguments);
    return string;
}

/// Code without lines has a position all the same when one of its operations fails.
std::string_view position_of_operation(State& state) {
    const auto activation = Activation::innermost(state.frame);
    if (activation && activation->site() != nullptr && activation->line() < 0)
        return state.dialect.unknown_lines_are_question_marks() ? "?:?: " : "?:-1: ";
    return view(position_at_level(state, 0));
}

}  // namespace

String* format_string(State& state, const char* format, ...) {
    std::va_list arguments;
    va_start(arguments, format);
    String* text = format_after(state, "", format, arguments);
    va_end(arguments);
    return text;
}

void raise_here(State& state, const char* format, ...) {
    std::va_list arguments;
    va_start(arguments, format);
    String* message = format_after(state, position_of_operation(state), format, arguments);
    va_end(arguments);
    raise(state, value_of(message));
}

void raise_at_caller(State& state, const char* format, ...) {
    std::va_list arguments;
    va_start(arguments, format);
    String* message = format_after(state, view(position_at_level(state, 1)), format, arguments);
    va_end(arguments);
    raise(state, value_of(message));
}

void raise_type_error(State& state, const char* action, Value culprit, std::optional<unsigned> operand) {
    raise_named_type_error(state, action, culprit,
                           operand ? operand_name(state.frame, *operand) : std::nullopt);
}

void raise_named_type_error(State& state, const char* action, Value culprit, std::optional<ValueName> name) {
    const char* type = described_type(state, culprit);
    if (!name) raise_here(state, "attempt to %s a %s value", action, type);
    if (state.dialect.words_as_lua52())
        raise_here(state, "attempt to %s %s '%s' (a %s value)", action, name->kind, name->name, type);
    raise_here(state, "attempt to %s a %s value (%s '%s')", action, type, name->kind, name->name);
}

}  // namespace luapp::rt
