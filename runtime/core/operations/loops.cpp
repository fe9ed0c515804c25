// Numeric and generic `for`.
#include <cmath>

#include <luapp/operations.hpp>

#include "core/control/attention.hpp"
#include "core/control/call.hpp"
#include "core/control/closing.hpp"
#include "core/operations/operands.hpp"
#include "core/tables/metatable.hpp"
#include "core/tables/table.hpp"
#include "core/text/conversion.hpp"

namespace luapp::rt {
namespace {

/// The registers of a numeric loop.
struct NumericLoop {
    Value counter;
    Value limit;
    Value step;
    Value variable;
};

/// The registers of a generic loop. Its other variables follow.
struct GenericLoop {
    Value iterator;
    Value state;
    Value control;
    Value closing;
    Value cursor;
    Value variable;
};

Value loop_number(State& state, Value value, const char* role) {
    const Value number = to_number(state.dialect, value);
    if (!number.is_nil()) return number;
    if (!state.dialect.loop_errors_name_types()) raise_here(state, "'for' %s must be a number", role);
    raise_here(state, "bad 'for' %s (number expected, got %s)", role, described_type(state, value));
}

void check_zero_step(State& state) {
    if (!state.dialect.loop_step_may_be_zero()) raise_here(state, "'for' step is zero");
}

LUAPP_INLINE bool start_integer_loop(NumericLoop& loop, Integer limit) {
    const Integer start = loop.counter.integer();
    const Integer step = loop.step.integer();
    if (step > 0 ? start > limit : start < limit) return false;
    if (step == 0) {
        limit = add(start, Integer{1});  // Never reached.
    } else if (step > 1 || step < -1) {
        limit = last_in_loop(start, limit, step);
    }
    store(loop.limit, integer(limit));
    store(loop.variable, integer(start));
    return true;
}

bool prepare_integer_loop(State& state, NumericLoop& loop) {
    const bool goes_up = loop.step.integer() > 0;
    if (loop.step.integer() == 0) check_zero_step(state);
    const Value limit = loop_number(state, loop.limit, "limit");
    if (limit.is_integer()) return start_integer_loop(loop, limit.integer());
    if (fits_integer(limit.real())) {
        return start_integer_loop(loop,
                                  goes_up ? floor_to_integer(limit.real()) : ceil_to_integer(limit.real()));
    }
    // NaN counts as too low.
    return goes_up == (limit.real() > 0) && start_integer_loop(loop, goes_up ? max_integer : min_integer);
}

bool start_float_loop(const Dialect& dialect, NumericLoop& loop, double start, double limit, double step) {
    if (dialect.float_loops_start_a_step_back()) start = start - step + step;
    loop = {real(start), real(limit), real(step), real(start)};
    if (dialect.float_loops_refuse_nan()) return step > 0 ? start <= limit : limit <= start;
    return !(step > 0 ? limit < start : start < limit);
}

bool prepare_float_loop(State& state, NumericLoop& loop) {
    const double limit = loop_number(state, loop.limit, "limit").number();
    const double step = loop_number(state, loop.step, "step").number();
    const double start = loop_number(state, loop.counter, "initial value").number();
    if (step == 0) check_zero_step(state);
    return start_float_loop(state.dialect, loop, start, limit, step);
}

bool prepare_loop_of_floats(State& state, NumericLoop& loop) {
    const double start = loop_number(state, loop.counter, "initial value").number();
    const double limit = loop_number(state, loop.limit, "limit").number();
    const double step = loop_number(state, loop.step, "step").number();
    const bool rises_by_zero =
        step == 0 && !std::signbit(step) && state.dialect.loop_step_of_zero_has_a_sign();
    // Later rounds take such a step as falling.
    if (rises_by_zero) return start <= limit && start_float_loop(state.dialect, loop, start, start, step);
    return start_float_loop(state.dialect, loop, start, limit, step);
}

/// Under `--enable iterator`, a table that is iterated directly yields its values.
Results next_value(Call& call) {
    auto cursor = static_cast<Cursor>(call.upvalue(1).integer());
    Value key;
    Value value;
    if (!next_pair(call.upvalue(0).table(), cursor, key, value)) return nil;
    call.upvalue(1) = integer(static_cast<Integer>(cursor));
    return value;
}

[[gnu::noinline]] void apply_iterator_event(State& state, GenericLoop& loop) {
    const Value handler = handler_of(state, loop.iterator, Event::iterator);
    if (!handler.is_nil()) {
        std::array triple{loop.iterator, loop.state, loop.control};
        const auto results = values_of(state, with_roots(state, {&loop.closing, 1}, [&] {
                                           return call_handler(state, handler, triple);
                                       }));
        for (std::size_t index = 0; index < triple.size(); ++index) {
            (&loop.iterator)[index] = index < results.size() ? results[index] : nil;
        }
    } else if (loop.iterator.is_table() && handler_of(state, loop.iterator, Event::call).is_nil()) {
        loop.iterator = value_of(new_native(state, next_value, std::array{loop.iterator, integer(0)}));
    }
}

LUAPP_INLINE bool is_builtin(Value value, Builtin builtin) {
    return value.is_function() && value.function()->builtin == builtin;
}

LUAPP_INLINE bool walks_list(const GenericLoop& loop) {
    return is_builtin(loop.iterator, Builtin::ipairs_iterator) && loop.state.is_table() &&
           loop.control.is_integer();
}

LUAPP_INLINE bool is_past_list(const Table* list, Integer key) {
    return list->array.is_plain() && !list->array.has_boxed(key) && key > 0 &&
           !list->has_hashed_list_keys() && !list->may_handle(Event::index);
}

LUAPP_INLINE bool yield_pair(GenericLoop& loop, std::uint32_t variables, Value key, Value value) {
    Value* const first = &loop.variable;
    store(loop.control, key);
    store(first[0], key);
    if (variables > 1) store(first[1], value);
    for (std::uint32_t index = 2; LUAPP_UNLIKELY(index < variables); ++index) store(first[index], nil);
    return true;
}

[[gnu::noinline]] bool traverse(GenericLoop& loop, std::uint32_t variables) {
    auto cursor = static_cast<Cursor>(loop.cursor.integer());
    Value key;
    Value value;
    if (!next_pair(loop.state.table(), cursor, key, value)) return false;
    loop.cursor.bits = static_cast<Unsigned>(cursor);
    return yield_pair(loop, variables, load(key), load(value));
}

[[gnu::noinline]] bool call_iterator(Frame& frame, const Site& site, GenericLoop& loop,
                                     std::uint32_t variables) {
    State& state = arrive(frame, site);
    std::array arguments{load(loop.state), load(loop.control)};
    const Results results = call_yieldable(state, load(loop.iterator), arguments);
    if (results.first().is_nil()) return false;
    store(loop.control, results.first());
    Value* const first = &loop.variable;
    store(first[0], results.first());
    for (std::uint32_t index = 1; index < variables; ++index) {
        store(first[index], index < results.count() ? load(state.results[index]) : nil);
    }
    return true;
}

}  // namespace

void begin_round(Frame& frame, const Site& site) {
    if (is_poll_due(frame.context())) poll(frame, site);
}

[[gnu::noinline]] void poll(Frame& frame, const Site& site) { attend(arrive(frame, site)); }

bool for_prepare(Frame& frame, const Site& site, Value* registers) {
    auto& loop = *reinterpret_cast<NumericLoop*>(registers);
    if (!both_integers(loop.counter, loop.step)) return prepare_float_loop(arrive(frame, site), loop);
    if (LUAPP_LIKELY(loop.limit.is_integer() && loop.step.integer() != 0)) {
        return start_integer_loop(loop, loop.limit.integer());
    }
    return prepare_integer_loop(arrive(frame, site), loop);
}

bool for_prepare_as_floats(Frame& frame, const Site& site, Value* registers) {
    auto& loop = *reinterpret_cast<NumericLoop*>(registers);
    if (LUAPP_LIKELY(both_integers(loop.counter, loop.step))) {
        const Integer start = loop.counter.integer();
        const Integer step = loop.step.integer();
        if (loop.limit.is_integer() && counts_exactly(start, loop.limit.integer(), step))
            return start_integer_loop(loop, loop.limit.integer());
        if (loop.limit.is_number() && counts_exactly(start, loop.limit.number(), step))
            return start_integer_loop(loop, counted_limit(loop.limit.number(), step));
    }
    return prepare_loop_of_floats(arrive(frame, site), loop);
}

bool for_next(Value* registers) {
    auto& loop = *reinterpret_cast<NumericLoop*>(registers);
    Value next;
    if (LUAPP_LIKELY(loop.step.is_integer())) {
        if (loop.counter.bits == loop.limit.bits) return false;
        next = integer(add(loop.counter.integer(), loop.step.integer()));
    } else {
        next = real(loop.counter.real() + loop.step.real());
        if (!(loop.step.real() > 0 ? next.real() <= loop.limit.real() : loop.limit.real() <= next.real()))
            return false;
    }
    loop.counter.bits = next.bits;
    store(loop.variable, next);
    return true;
}

void each_prepare(Frame& frame, const Site& site, Value* registers) {
    auto& loop = *reinterpret_cast<GenericLoop*>(registers);
    store(loop.cursor, nil);
    if (LUAPP_UNLIKELY(!loop.iterator.is_function() || loop.closing.is_truthy())) {
        State& state = arrive(frame, site);
        if (!loop.iterator.is_function() && state.dialect.enabled.iterator) apply_iterator_event(state, loop);
        if (!state.dialect.has_closing_values()) loop.closing = nil;
        if (loop.closing.is_truthy()) mark_close(state, loop.closing, "(for state)");
    }
    if (is_builtin(loop.iterator, Builtin::base_next) && loop.state.is_table() && loop.control.is_nil()) {
        store(loop.cursor, integer(0));
    }
}

bool each_next(Frame& frame, const Site& site, Value* registers, std::uint32_t variables) {
    auto& loop = *reinterpret_cast<GenericLoop*>(registers);
    if (loop.cursor.is_integer()) return traverse(loop, variables);
    if (walks_list(loop)) {
        const Integer key = add(loop.control.integer(), Integer{1});
        Table* const list = loop.state.table();
        if (is_past_list(list, key)) return false;
        const Value element = rt::element(list, key, unboxed::all);
        if (!element.is_nil()) return yield_pair(loop, variables, integer(key), element);
        if (!list->may_handle(Event::index)) return false;
    }
    return call_iterator(frame, site, loop, variables);
}

namespace {

[[gnu::noinline, gnu::flatten]] bool each_round_in_full(Frame& frame, const Site& site, Operands operands) {
    const StepOperands given{frame, operands};
    begin_round(frame, site);
    return each_next(frame, site, &given.reg_x(), given.y());
}

}  // namespace

bool each_round(Frame& frame, const Site& site, Operands operands) {
    const StepOperands given{frame, operands};
    auto& loop = reinterpret_cast<GenericLoop&>(given.reg_x());
    if (given.y() == 2 && !is_all_ones(frame.context().stack_limit) && walks_list(loop)) {
        const Integer key = add(loop.control.integer(), Integer{1});
        const Table* list = loop.state.table();
        if (list->array.has_boxed(key) && !list->array.boxed(key).is_nil())
            return yield_pair(loop, 2, integer(key), list->array.boxed(key));
        if (is_past_list(list, key)) return false;
    }
    return each_round_in_full(frame, site, operands);
}

}  // namespace luapp::rt
