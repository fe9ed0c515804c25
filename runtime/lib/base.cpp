// The basic functions.
#include <cstdio>

#include "core/control/error.hpp"
#include "core/tables/metatable.hpp"
#include "core/tables/table.hpp"
#include "core/text/conversion.hpp"
#include "core/text/string.hpp"
#include "lib/arguments.hpp"
#include "lib/libraries.hpp"
#include "lib/natives.hpp"
#include "lib/tostring.hpp"
#include "lib/traceback.hpp"
#include "support/characters.hpp"

namespace luapp::rt {
namespace {

// Output and conversions.

String* through_global_tostring(State& state, Value value) {
    Value tostring = nil;
    const Value text = with_roots(state, {&tostring, 1}, [&] {
        tostring = get_index(state, value_of(state.globals), string_value(state, "tostring"));
        return call_with(state, tostring, value);
    });
    if (text.is_number()) return number_to_string(state, text);
    if (!text.is_string()) raise_at_caller(state, "'tostring' must return a string to 'print'");
    return text.string();
}

Results base_print(Call& call) {
    State& state = call.state;
    const auto convert = state.dialect.print_calls_tostring() ? through_global_tostring : to_display_string;
    for (std::size_t i = 0; i < call.count(); ++i) {
        const String* text = convert(state, call.varargs[i]);
        if (i > 0) std::putc('\t', stdout);
        std::fwrite(text->data(), 1, text->length, stdout);
    }
    std::putc('\n', stdout);
    std::fflush(stdout);
    return no_results;
}

Results base_warn(Call& call) {
    check_string(call, 1);
    for (std::size_t position = 2; position <= call.count(); ++position) check_string(call, position);
    for (std::size_t position = 1; position <= call.count(); ++position) {
        warn(call.state, check_string(call, position)->data(), position < call.count());
    }
    return no_results;
}

Results base_tostring(Call& call) { return value_of(to_display_string(call.state, check_any(call, 1))); }

Value parse_in_base(std::string_view text, Unsigned base) {
    text = trimmed(text);
    const bool is_negative = take_sign(text);
    if (text.empty()) return nil;
    Unsigned magnitude = 0;
    for (const char c : text) {
        if (digit_value(c) >= base) return nil;
        magnitude = magnitude * base + digit_value(c);
    }
    return integer(wrap(is_negative ? 0 - magnitude : magnitude));
}

Results base_tonumber(Call& call) {
    if (argument(call, 2).is_nil()) return to_number(call.state.dialect, check_any(call, 1));
    const Integer base = check_integer(call, 2);
    const String* text = check_tag(call, 1, Tag::string, "string").string();
    check_argument(call, base >= 2 && base <= largest_base, 2, "base out of range");
    return parse_in_base(view(text), bits_of(base));
}

Results base_type(Call& call) {
    return value_of(call.state.type_names[static_cast<std::size_t>(check_any(call, 1).tag)]);
}

Results base_select(Call& call) {
    const auto count = static_cast<Integer>(call.count());
    if (const Value first = argument(call, 1); first.is_string() && first.string()->data()[0] == '#') {
        return integer(count - 1);
    }
    Integer index = check_integer(call, 1);
    if (index < 0) index += count;
    check_argument(call, index >= 1, 1, "index out of range");
    return results_of(call.state, arguments_from(call, to_size(std::min(index, count)) + 1));
}

// Errors.

[[noreturn]] void raise_with_position(State& state, Value error, Integer level) {
    raise(state, level > 0 ? with_position(state, error, level) : error);
}

Results base_error(Call& call) {
    raise_with_position(call.state, argument(call, 1), static_cast<int>(optional_integer(call, 2, 1)));
}

Results base_assert(Call& call) {
    if (LUAPP_LIKELY(check_any(call, 1).is_truthy())) {
        return call.count() == 1 ? Results{argument(call, 1)} : results_of(call.state, call.arguments());
    }
    raise_with_position(
        call.state, call.count() >= 2 ? argument(call, 2) : string_value(call.state, "assertion failed!"), 1);
}

Results base_pcall(Call& call) {
    return protected_call(call.state, check_any(call, 1), arguments_from(call, 2), nil);
}

Results base_xpcall(Call& call) {
    const Value handler = value_of(check_function(call, 2));
    return protected_call(call.state, argument(call, 1), arguments_from(call, 3), handler);
}

// Metatables and raw access.

Results base_getmetatable(Call& call) {
    const Value object = check_any(call, 1);
    if (const Value guard = handler_of(call.state, object, Event::metatable); !guard.is_nil()) return guard;
    const Table* metatable = exposed_metatable(call.state, object);
    return metatable != nullptr ? value_of(metatable) : nil;
}

Results base_setmetatable(Call& call) {
    Table* table = check_table(call, 1);
    Table* metatable = check_metatable(call, 2);
    if (!handler_in(call.state, table->metatable, Event::metatable).is_nil()) {
        raise_at_caller(call.state, "cannot change a protected metatable");
    }
    set_metatable(call.state, value_of(table), metatable);
    return value_of(table);
}

Results base_rawequal(Call& call) {
    const Value first = check_any(call, 1);
    return boolean(raw_equal(first, check_any(call, 2)));
}

Results base_rawlen(Call& call) {
    const Value value = argument(call, 1);
    if (value.is_table()) return integer(raw_length(value.table()));
    if (!value.is_string()) raise_unexpected_argument(call, 1, "table or string");
    return integer(wrap(value.string()->length));
}

Results base_rawget(Call& call) {
    Table* table = check_table(call, 1);
    return raw_get(table, check_any(call, 2));
}

Results base_rawset(Call& call) {
    Table* table = check_table(call, 1);
    const Value key = check_any(call, 2);
    raw_set(call.state, table, key, check_any(call, 3));
    return value_of(table);
}

// Iteration. `pairs` and `ipairs` each hold their iterator as a constant.

Results base_next(Call& call) {
    Table* table = check_table(call, 1);
    Value key = argument(call, 2);
    Value value = nil;
    return next_after(call.state, table, key, value) ? results_of(call.state, key, value) : nil;
}

Results ipairs_step(Call& call) {
    const Integer index = add(check_integer(call, 2), Integer{1});
    const Value object = argument(call, 1);
    Value value = object.is_table() ? raw_get(object.table(), index) : nil;
    if (value.is_nil()) value = get_index(call.state, object, integer(index));
    return value.is_nil() ? nil : results_of(call.state, integer(index), value);
}

Results start_pairs(Call& call) {
    State& state = call.state;
    const Value object = check_any(call, 1);
    const std::size_t count = state.dialect.pairs_gives_closing_value() ? 4 : 3;
    const Value handler = handler_of(state, object, Event::pairs);
    if (!handler.is_nil()) return loop_values_from_handler(state, handler, object, count);
    return loop_values(state, call.upvalue(0), object, nil, count);
}

Results start_ipairs(Call& call) {
    State& state = call.state;
    const Value object = check_any(call, 1);
    const Value handler = state.dialect.has_ipairs_event() ? handler_of(state, object, Event::ipairs) : nil;
    if (!handler.is_nil()) return loop_values_from_handler(state, handler, object, 3);
    return loop_values(state, call.upvalue(0), object, integer(0), 3);
}

Value base_pairs(State& state, Table* library) {
    const Value next = raw_get(state, library, "next");
    return value_of(new_native_with_constants(state, start_pairs, {&next, 1}));
}

Value base_ipairs(State& state, Table* /*library*/) {
    const Value step = value_of(new_native(state, ipairs_step));
    name_builtin(state, Builtin::ipairs_iterator, step);
    return value_of(new_native_with_constants(state, start_ipairs, {&step, 1}));
}

Value base_globals(State& /*state*/, Table* library) { return value_of(library); }

Value base_version(State& state, Table* /*library*/) {
    return value_of(format_string(state, "Lua %s", state.dialect.release()));
}

}  // namespace

Results protected_call(State& state, Value callee, std::span<Value> arguments, Value handler) {
    Results results = no_results;
    const Outcome outcome = protect(
        state, [&] { results = call_yieldable(state, callee, arguments); }, handler);
    if (outcome.failed()) return results_of(state, boolean(false), outcome.error);
    if (results.is_single()) return results_of(state, boolean(true), results.first());
    return prepend(state, boolean(true), results);
}

Results loop_values(State& state, Value iterator, Value object, Value control, std::size_t count) {
    store(state.results[1], object);
    store(state.results[2], control);
    store(state.results[3], nil);
    return {iterator, count};
}

Results loop_values_from_handler(State& state, Value handler, Value object, std::size_t count) {
    const std::span arguments{&object, 1};
    const Results results = state.dialect.pairs_may_yield() ? call_yieldable(state, handler, arguments)
                                                            : call(state, handler, arguments);
    for (std::size_t i = results.count(); i < count; ++i) state.results[i] = nil;
    return {results.first(), count};
}

LUAPP_DEFINE_LIBRARY(base, globals, LUAPP_BASE_LIBRARY, base_globals)

}  // namespace luapp::rt
