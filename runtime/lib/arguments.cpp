// The slow halves of the argument checks, and their messages.
#include "lib/arguments.hpp"

#include <cstring>

#include "core/control/activation.hpp"
#include "core/control/error.hpp"
#include "core/tables/metatable.hpp"
#include "core/text/conversion.hpp"
#include "core/text/string.hpp"
#include "lib/traceback.hpp"

namespace luapp::rt {
namespace {

const char* describe_argument(State& state, const Value* found) {
    if (found == nullptr) return "no value";
    if (const Value name = handler_of(state, *found, Event::name); name.is_string())
        return name.string()->data();
    return found->tag == Tag::light_userdata && !state.dialect.words_as_lua52() ? "light userdata"
                                                                                : type_name(state, *found);
}

const char* name_of_uncalled(State& state, const Function* function) {
    const String* name = state.dialect.words_as_lua51() ? nullptr : name_among_modules(state, function);
    return name != nullptr ? name->data() : "?";
}

}  // namespace

void raise_argument_error(State& state, std::size_t position, const char* problem) {
    // C code may give any index of its stack, such as -1.
    auto number = static_cast<int>(position);
    const std::optional<Activation> running = Activation::innermost(state.frame);
    if (!running) raise_at_caller(state, "bad argument #%d (%s)", number, problem);
    const std::optional<ValueName> name = running->name();
    const char* called = name ? name->name : name_of_uncalled(state, running->function());
    const auto extra_count = static_cast<int>(running->extra_arguments());
    if (number >= 1 && number <= extra_count)
        raise_at_caller(state, "bad extra argument #%d to '%s' (%s)", number, called, problem);
    number -= extra_count;
    if (name && std::strcmp(name->kind, "method") == 0 && --number == 0)
        raise_at_caller(state, "calling '%s' on bad self (%s)", called, problem);
    raise_at_caller(state, "bad argument #%d to '%s' (%s)", number, called, problem);
}

void raise_argument_type_error(State& state, std::size_t position, const char* expected, const Value* found) {
    const String* problem =
        format_string(state, "%s expected, got %s", expected, describe_argument(state, found));
    raise_argument_error(state, position, problem->data());
}

void raise_argument_type_error(const Call& call, std::size_t position, const char* expected) {
    raise_argument_type_error(call.state, position, expected,
                              position <= call.count() ? &call.varargs[position - 1] : nullptr);
}

void raise_unexpected_argument(const Call& call, std::size_t position, const char* expected) {
    if (!call.state.dialect.library_has_old_wording()) raise_argument_type_error(call, position, expected);
    raise_argument_error(call.state, position, format_string(call.state, "%s expected", expected)->data());
}

Integer coerce_to_integer(const Call& call, std::size_t position) {
    const Value number = to_number(call.state.dialect, argument(call, position));
    if (number.is_nil()) raise_argument_type_error(call, position, "number");
    const std::optional<Integer> exact = to_integer(call.state.dialect, number);
    if (!exact) raise_argument_error(call.state, position, "number has no integer representation");
    return *exact;
}

double coerce_to_real(const Call& call, std::size_t position) {
    const Value number = to_number(call.state.dialect, argument(call, position));
    if (number.is_nil()) raise_argument_type_error(call, position, "number");
    return number.number();
}

String* coerce_to_string(const Call& call, std::size_t position) {
    const Value value = argument(call, position);
    if (!value.is_number()) raise_argument_type_error(call, position, "string");
    String* text = number_to_string(call.state, value);
    call.varargs[position - 1] = value_of(text);
    return text;
}

String* check_name(const Call& call, std::size_t position) {
    String* text = check_string(call, position);
    if (std::strlen(text->data()) == text->length) return text;
    String* name = new_string(call.state, text->data());
    call.varargs[position - 1] = value_of(name);
    return name;
}

void check_result_count(const Call& call, std::size_t count, const char* problem) {
    if (count < result_limit(call)) return;
    raise_at_caller(call.state, call.state.dialect.words_as_luajit() ? "%s" : "stack overflow (%s)", problem);
}

std::size_t check_option(const Call& call, std::size_t position, const char* otherwise,
                         std::initializer_list<const char*> options) {
    const char* name = otherwise != nullptr ? optional_text(call, position, otherwise)
                                            : check_string(call, position)->data();
    std::size_t index = 0;
    for (const char* option : options) {
        if (option != nullptr && std::strcmp(option, name) == 0) return index;
        ++index;
    }
    raise_argument_error(call.state, position,
                         format_string(call.state, "invalid option '%s'", name)->data());
}

}  // namespace luapp::rt
