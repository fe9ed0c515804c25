// The basic functions of the classic versions, where they differ from those of later ones.
#include <cstdio>
#include <cstdlib>
#include <cstring>

#include "core/control/error.hpp"
#include "core/tables/metatable.hpp"
#include "core/tables/table.hpp"
#include "core/text/conversion.hpp"
#include "core/text/string.hpp"
#include "lib/arguments.hpp"
#include "lib/chunk.hpp"
#include "lib/classic/environments.hpp"
#include "lib/collection.hpp"
#include "lib/libraries.hpp"
#include "lib/natives.hpp"
#include "lib/tostring.hpp"
#include "lib/traceback.hpp"
#include "support/characters.hpp"

namespace luapp::rt::classic {
namespace {

// Output and conversions.

Results base_tostring(Call& call) {
    State& state = call.state;
    Value value = check_any(call, 1);
    const Value handler = handler_of(state, value, Event::tostring);
    if (handler.is_nil()) return value_of(to_display_string(state, value));
    if (state.dialect.tostring_is_a_tail_call()) return call_yieldable(state, handler, {&value, 1});
    const Value text = call_with(state, handler, value);
    return text.is_number() && state.dialect.tostring_converts_numbers()
               ? value_of(number_to_string(state, text))
               : text;
}

void print_through(Call& call, Value tostring) {
    State& state = call.state;
    for (std::size_t i = 0; i < call.count(); ++i) {
        const Value converted = call_with(state, tostring, call.varargs[i]);
        if (!converted.is_string() && !converted.is_number())
            raise_at_caller(state, "'tostring' must return a string to 'print'");
        const String* text = converted.is_string() ? converted.string() : number_to_string(state, converted);
        if (i > 0) std::putc('\t', stdout);
        std::fwrite(text->data(), 1,
                    state.dialect.text_ends_at_zero() ? std::strlen(text->data()) : text->length, stdout);
    }
}

Results base_print(Call& call) {
    State& state = call.state;
    Value tostring = get_index(state, current_globals(state), string_value(state, "tostring"));
    with_roots(state, {&tostring, 1}, [&] { print_through(call, tostring); });
    std::putc('\n', stdout);
    if (state.dialect.print_flushes()) std::fflush(stdout);
    return no_results;
}

Value parse_in_base(const Dialect& dialect, std::string_view text, unsigned base) {
    text = trimmed(text);
    const bool is_negative = take_sign(text);
    const bool is_as_c = dialect.tonumber_reads_bases_as_c();
    if (is_as_c && base == 16 && (text.starts_with("0x") || text.starts_with("0X"))) text.remove_prefix(2);
    if (text.empty()) return nil;
    double magnitude = 0;
    Unsigned exact = 0;
    for (const char c : text) {
        if (digit_value(c) >= base) return nil;
        magnitude = magnitude * base + digit_value(c);
        if (__builtin_mul_overflow(exact, base, &exact) ||
            __builtin_add_overflow(exact, digit_value(c), &exact))
            exact = UINT64_MAX;
    }
    if (is_as_c && is_negative && !dialect.words_as_luajit()) return narrowed(static_cast<double>(0 - exact));
    if (is_as_c) magnitude = static_cast<double>(exact);
    return narrowed(is_negative ? -magnitude : magnitude);
}

Results base_tonumber(Call& call) {
    const Dialect& dialect = call.state.dialect;
    if (argument(call, 2).is_nil() || (dialect.tonumber_reads_bases_as_c() && check_integer(call, 2) == 10))
        return to_number(dialect, check_any(call, 1));
    const String* text = check_string(call, 1);
    const Integer base = check_integer(call, 2);
    check_argument(call, base >= 2 && base <= largest_base, 2, "base out of range");
    return parse_in_base(dialect, view(text), static_cast<unsigned>(base));
}

// Errors.

Results base_assert(Call& call) {
    State& state = call.state;
    if (LUAPP_LIKELY(argument(call, 1).is_truthy()))
        return call.count() == 1 ? Results{argument(call, 1)} : results_of(state, call.arguments());
    if (state.dialect.words_as_lua51()) check_any(call, 1);
    if (call.count() < 2 || state.dialect.assert_takes_only_text())
        raise_at_caller(state, "%s", optional_text(call, 2, "assertion failed!"));
    raise(state, with_position(state, argument(call, 2), 1));
}

Results base_xpcall(Call& call) {
    State& state = call.state;
    const Value handler =
        state.dialect.xpcall_checks_its_handler() ? value_of(check_function(call, 2)) : check_any(call, 2);
    // A nil handler would mean none, and any other value fails as nil does when it is called.
    return protected_call(
        state, argument(call, 1),
        state.dialect.takes_lua52_arguments() ? arguments_from(call, 3) : std::span<Value>{},
        handler.is_nil() ? boolean(false) : handler);
}

// Iteration. `pairs` and `ipairs` each hold their iterator as a constant.

Results ipairs_step(Call& call) {
    const Integer index = add(check_integer(call, 2), Integer{1});
    const Value value = raw_get(check_table(call, 1), index);
    if (!value.is_nil()) return results_of(call.state, integer(index), value);
    return call.state.dialect.gives_lua52_results() ? nil : no_results;
}

Results start_loop(Call& call, Value handler, Value control) {
    if (!handler.is_nil()) return loop_values_from_handler(call.state, handler, argument(call, 1), 3);
    if (call.state.dialect.words_as_luajit()) check_any(call, 1);
    return loop_values(call.state, call.upvalue(0), value_of(check_table(call, 1)), control, 3);
}

Results start_pairs(Call& call) {
    return start_loop(call, handler_of(call.state, argument(call, 1), Event::pairs), nil);
}

Results start_ipairs(Call& call) {
    const bool has_event = call.state.dialect.has_ipairs_event();
    return start_loop(call, has_event ? handler_of(call.state, argument(call, 1), Event::ipairs) : nil,
                      integer(0));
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

// The collector.

Results base_gcinfo(Call& call) { return integer(wrap(bytes_in_use(call.state) / kilobyte)); }

/// For the options of Lua 5.2 that Lua 5.3 dropped. None for the others.
std::optional<Results> use_lua52_collector(Call& call, std::string_view option) {
    State& state = call.state;
    if (option == "generational" || option == "incremental") return integer(0);
    if (option == "setmajorinc") {
        const auto percentage = static_cast<int>(optional_integer(call, 2, 0));
        return integer(set_collector_parameter(state, CollectorParameter::minor_to_major, percentage));
    }
    if (option != "count") return std::nullopt;
    const std::size_t bytes = bytes_in_use(state);
    return results_of(state, real(static_cast<double>(bytes) / kilobyte), integer(wrap(bytes % kilobyte)));
}

Results base_collectgarbage(Call& call) {
    const bool is_lua52 = call.state.dialect.has_lua52_collector();
    const std::optional<Results> own =
        is_lua52 ? use_lua52_collector(call, optional_text(call, 1, "")) : std::nullopt;
    return own ? *own : rt::base_collectgarbage(call);
}

/// Its constant is the set of the metatables that it has made.
Results make_proxy(Call& call) {
    State& state = call.state;
    Table* made = call.upvalue(0).table();
    const Value model = argument(call, 1);
    Table* metatable = model.is_boolean() || model.is_nil() ? nullptr : metatable_of(state, model);
    if (model.is_identical_to(boolean(true))) {
        metatable = new_table(state);
        raw_set(state, made, value_of(metatable), model);
    }
    check_argument(
        call, !model.is_truthy() || (metatable != nullptr && !raw_get(made, value_of(metatable)).is_nil()), 1,
        "boolean or proxy expected");
    const Value proxy = value_of(new_userdata(state, 0));
    set_metatable(state, proxy, metatable);
    return proxy;
}

Value base_newproxy(State& state, Table* /*library*/) {
    const Value made = value_of(new_table_with_weak_keys(state));
    return value_of(new_native_with_constants(state, make_proxy, {&made, 1}));
}

}  // namespace

LUAPP_DEFINE_ONE(base_assert)
LUAPP_DEFINE_ONE(base_collectgarbage)
LUAPP_DEFINE_ONE(base_gcinfo)
LUAPP_DEFINE_ONE(base_ipairs)
LUAPP_DEFINE_ONE(base_newproxy)
LUAPP_DEFINE_ONE(base_pairs)
LUAPP_DEFINE_ONE(base_print)
LUAPP_DEFINE_ONE(base_tonumber)
LUAPP_DEFINE_ONE(base_tostring)
LUAPP_DEFINE_ONE(base_xpcall)

}  // namespace luapp::rt::classic
