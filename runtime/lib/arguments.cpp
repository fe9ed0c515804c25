// The slow halves of the argument checks, and their messages.
#include "lib/arguments.hpp"

#include <cstring>

#include "core/activation.hpp"
#include "core/conversion.hpp"
#include "core/error.hpp"
#include "core/metatable.hpp"
#include "lib/traceback.hpp"

namespace luapp::rt {
namespace {

const char* describe_argument(State& state, const Value* found) {
    if (found == nullptr) return "no value";
    if (const Value name = handler_of(state, *found, Event::name); name.is_string())
        return name.string()->data();
    return found->tag == Tag::light_userdata ? "light userdata" : type_name(state, *found);
}

const char* name_of_uncalled(State& state, const Function* function) {
    const String* name = name_among_modules(state, function);
    return name != nullptr ? name->data() : "?";
}

}  // namespace

void raise_argument_error(State& state, std::size_t position, const char* problem) {
    const std::optional<Activation> running = Activation::innermost(state.frame);
    if (!running) raise_at_caller(state, "bad argument #%zu (%s)", position, problem);
    const std::optional<ValueName> name = running->name();
    const char* called = name ? name->name : name_of_uncalled(state, running->function());
    if (position <= running->extra_arguments())
        raise_at_caller(state, "bad extra argument #%zu to '%s' (%s)", position, called, problem);
    position -= running->extra_arguments();
    if (name && std::strcmp(name->kind, "method") == 0 && --position == 0)
        raise_at_caller(state, "calling '%s' on bad self (%s)", called, problem);
    raise_at_caller(state, "bad argument #%zu to '%s' (%s)", position, called, problem);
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
    const Value number = to_number(argument(call, position));
    if (number.is_nil()) raise_argument_type_error(call, position, "number");
    const std::optional<Integer> exact = to_integer(number);
    if (!exact) raise_argument_error(call.state, position, "number has no integer representation");
    return *exact;
}

double coerce_to_real(const Call& call, std::size_t position) {
    const Value number = to_number(argument(call, position));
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

void check_result_count(State& state, std::size_t count, const char* problem) {
    if (count >= max_list_size) raise_at_caller(state, "stack overflow (%s)", problem);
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
