// The operations that enter, call and leave functions.
#include <algorithm>
#include <utility>

#include <luapp/operations.hpp>
#include <luapp/specialised/calls.hpp>

#include "core/control/attention.hpp"
#include "core/control/call.hpp"
#include "core/control/error.hpp"
#include "core/control/tail.hpp"
#include "core/operations/operands.hpp"
#include "core/tables/metatable.hpp"
#include "core/tables/table.hpp"

namespace luapp::rt {
namespace {

LUAPP_INLINE void copy_padded(std::span<const Value> values, Value* to, std::size_t wanted) {
    for (std::size_t index = 0; index < wanted; ++index) {
        store(to[index], LUAPP_LIKELY(index < values.size()) ? load(values[index]) : nil);
    }
}

[[gnu::noinline]] std::uint32_t take_over(Frame& frame, const Resumption& resumption, std::size_t count) {
    std::copy_n(resumption.registers, frame.function->prototype->register_count, frame.registers());
    frame.varargs = resumption.varargs;
    frame.vararg_count = resumption.vararg_count;
    return static_cast<std::uint32_t>(count & ~resuming);
}

template <typename TakeArguments>
LUAPP_INLINE std::uint32_t enter_with_parameters(Caller caller, Function* self, Value* arguments,
                                                 std::size_t count, Frame& frame,
                                                 TakeArguments take_arguments) {
    link(frame, caller, self);
    if (LUAPP_UNLIKELY(count >= resuming))
        return take_over(frame, *reinterpret_cast<Resumption*>(arguments), count);
    // The frame is on the stack already, so its size counts.
    if (must_enter_slowly(*self->pool->context)) {
        set_varargs(frame, arguments, count, 0);
        return not_entered;
    }
    take_arguments();
    return at_start;
}

LUAPP_INLINE Results invoke(Frame& frame, Value callee, Value* arguments, std::size_t count) {
    if (LUAPP_LIKELY(callee.is_function()))
        return callee.function()->entry(&frame, callee.function(), arguments, count);
    return call_object(arrive(frame, *frame.site), callee, {arguments, count});
}

[[gnu::noinline]] void deliver_several(Frame& frame, Results results, Value* base, std::uint32_t wanted) {
    State& state = state_of(frame);
    if (LUAPP_UNLIKELY(results.is_bounce())) results = settle(state, &frame, results);
    if (wanted == open_results) return store(*base, results.parked());
    copy_padded(values_of(state, results), base, wanted);
}

LUAPP_INLINE void deliver(Frame& frame, Results results, Value* base, std::uint32_t wanted) {
    if (LUAPP_LIKELY(!results.is_bounce())) {
        if (wanted == 1) return store(*base, results.first());
        if (wanted == 0) return;
        if (wanted == open_results) return store(*base, results.parked());
    }
    deliver_several(frame, results, base, wanted);
}

/// Open results that are one value or none are in their place already. Returns whether the list is whole.
LUAPP_INLINE bool is_in_place(const Value* first, std::uint32_t& count, Tail tail) {
    if (tail != Tail::results) return tail == Tail::none;
    const std::size_t more = Results::unparked(first[count]).count();
    if (more > 1) return false;
    count += static_cast<std::uint32_t>(more);
    return true;
}

[[gnu::noinline]] Results bounce(State& state, Value callee, std::span<const Value> arguments) {
    return Results::bounce(resolve_call(state, callee, arguments).size() - 1);
}

Results call_native_last(Frame& frame, Function* native, std::span<Value> arguments) {
    const Caller caller = natives_see_tail_callers(frame) ? &frame : frame.caller.through_tail_call();
    return native->entry(caller, native, arguments.data(), arguments.size());
}

[[gnu::noinline]] Results tail_call_object(Frame& frame, Value callee, std::span<Value> arguments) {
    State& state = arrive(frame, *frame.site);
    const std::span<Value> list = resolve_call(state, callee, arguments);
    Function* function = list[0].function();
    if (!function->is_native) return Results::bounce(list.size() - 1);
    return with_list(state, list.subspan(1), {},
                     [&](std::span<Value> copy) { return call_native_last(frame, function, copy); });
}

LUAPP_INLINE Results call_last(Frame& frame, Value callee, std::span<Value> arguments) {
    if (LUAPP_UNLIKELY(!callee.is_function())) return tail_call_object(frame, callee, arguments);
    Function* function = callee.function();
    if (function->is_native) return call_native_last(frame, function, arguments);
    if (frame.caller.bits - stack_pointer() > max_tail_call_distance)
        return bounce(state_of(frame), callee, arguments);
    return function->entry(frame.caller.through_tail_call(), function, arguments.data(), arguments.size());
}

[[gnu::noinline]] void call_with_tail(Frame& frame, Value* base, std::uint32_t count, Tail tail,
                                      std::uint32_t wanted) {
    const Results results =
        with_list(arrive(frame, *frame.site), {base + 1, count}, tail_values(frame, base + 1 + count, tail),
                  [&](std::span<Value> arguments) {
                      return invoke(frame, load(*base), arguments.data(), arguments.size());
                  });
    deliver(frame, results, base, wanted);
}

[[gnu::noinline]] Results tail_call_open(Frame& frame, Value* base, std::uint32_t count, Tail tail) {
    return with_list(arrive(frame, *frame.site), {base + 1, count},
                     tail_values(frame, base + 1 + count, tail),
                     [&](std::span<Value> arguments) { return call_last(frame, load(*base), arguments); });
}

[[gnu::noinline]] Results return_open(Frame& frame, const Value* first, std::uint32_t count, Tail tail) {
    State& state = state_of(frame);
    const std::size_t tail_size = tail_values(frame, first + count, tail).size();
    Value* results = reserve_results(state, count + tail_size).data();
    // Backwards, as open results move up within the same buffer.
    const Value* rest = tail_values(frame, first + count, tail).data();
    for (std::size_t index = tail_size; index-- > 0;) store(results[count + index], load(rest[index]));
    copy_padded({first, count}, results, count);
    return filled_results(state, count + tail_size);
}

/// The commonest natives, for their usual arguments. False if it takes the call.
LUAPP_INLINE bool call_in_place(Frame& frame, Value* base, std::uint32_t wanted) {
    State& state = state_of(frame);
    const Builtin builtin = base[0].function()->builtin;
    const Value argument = load(base[1]);
    if (state.native_entry != nullptr) return false;
    if (builtin == Builtin::base_type && wanted == 1) {
        store(base[0], value_of(state.type_names[static_cast<std::size_t>(argument.tag)]));
        return true;
    }
    const bool is_list = builtin == Builtin::base_ipairs;
    constexpr std::uint32_t loop_values = 4;
    if ((!is_list && builtin != Builtin::base_pairs) || wanted != loop_values || !argument.is_table() ||
        argument.table()->may_handle(is_list ? Event::ipairs : Event::pairs))
        return false;
    store(base[0], load(base[0].function()->upvalues()[0]));
    store(base[2], is_list ? integer(0) : nil);
    store(base[3], nil);
    return true;
}

String* count_key(const State& state) { return state.characters[std::size_t{'n'}]; }

}  // namespace

std::uint32_t enter(Caller caller, Function* self, Value* arguments, std::size_t count, Frame& frame) {
    return enter_with_parameters(caller, self, arguments, count, frame, [&] {
        const std::size_t parameter_count = self->prototype->parameter_count;
        const std::size_t given = std::min(count, parameter_count);
        frame.varargs = arguments + given;
        frame.vararg_count = count - given;
        copy_padded({arguments, count}, frame.registers(), parameter_count);
    });
}

template <std::size_t parameter_count>
std::uint32_t enter_fixed(Caller caller, Function* self, Value* arguments, std::size_t count, Frame& frame) {
    return enter_with_parameters(caller, self, arguments, count, frame, [&] {
        [&]<std::size_t... index>(std::index_sequence<index...>) {
            (store(frame.registers()[index], argument(arguments, count, index)), ...);
        }
        (std::make_index_sequence<parameter_count>{});
    });
}

#define LUAPP_ENTER_WITH(parameter_count) \
    template std::uint32_t enter_fixed<parameter_count>(Caller, Function*, Value*, std::size_t, Frame&)
LUAPP_ENTER_WITH(0);
LUAPP_ENTER_WITH(1);
LUAPP_ENTER_WITH(2);
LUAPP_ENTER_WITH(3);
LUAPP_ENTER_WITH(4);
LUAPP_ENTER_WITH(most_fixed_parameters);
#undef LUAPP_ENTER_WITH

Results enter_again(const Frame& refused) {
    return enter_slowly(refused.caller, refused.function, refused.varargs, refused.vararg_count);
}

Results enter_slowly(Caller caller, Function* function, Value* arguments, std::size_t count) {
    State& state = state_of(*function->pool->context);
    state.frame = caller.frame();
    if (state.fuel >= 0) {
        Results results = no_results;
        with_new_segment(state, function->is_native ? 0 : function->prototype->register_count * sizeof(Value),
                         [&] { results = function->entry(caller, function, arguments, count); });
        return results;
    }
    Value callee = value_of(function);
    with_roots(state, {&callee, 1}, [&] { with_roots(state, {arguments, count}, [&] { attend(state); }); });
    return function->entry(caller, function, arguments, count);
}

void call(Frame& frame, const Site& site, Value* base, std::uint32_t count, std::uint32_t wanted) {
    frame.site = &site;
    deliver(frame, invoke(frame, load(*base), base + 1, count), base, wanted);
}

[[gnu::flatten, gnu::noinline]] void call(Frame& frame, const Site& site, Operands operands) {
    const StepOperands given{frame, operands};
    call(frame, site, &given.reg_x(), given.y(), given.z());
}

template <std::uint32_t wanted>
[[gnu::flatten]] void call_for(Frame& frame, const Site& site, Operands operands) {
    const StepOperands given{frame, operands};
    call(frame, site, &given.reg_x(), given.y(), wanted);
}
template void call_for<0>(Frame&, const Site&, Operands);
template void call_for<1>(Frame&, const Site&, Operands);

void call_builtin(Frame& frame, const Site& site, Operands operands) {
    const StepOperands given{frame, operands};
    if (!given.reg_x().is_function() || !call_in_place(frame, &given.reg_x(), given.z()))
        call(frame, site, operands);
}

void call(Frame& frame, const Site& site, Value* base, std::uint32_t count, Tail tail, std::uint32_t wanted) {
    frame.site = &site;
    if (is_in_place(base + 1, count, tail)) return call(frame, site, base, count, wanted);
    call_with_tail(frame, base, count, tail, wanted);
}

Results tail_call(Frame& frame, const Site& site, Value* base, std::uint32_t count, Tail tail) {
    frame.site = &site;
    if (!is_in_place(base + 1, count, tail)) return tail_call_open(frame, base, count, tail);
    return call_last(frame, load(*base), {base + 1, count});
}

Results return_values(Frame& frame, const Value* first, std::uint32_t count, Tail tail) {
    if (tail == Tail::none) return results_of(state_of(frame), {first, count});
    if (tail == Tail::results && count == 0) return Results::unparked(load(*first));
    return return_open(frame, first, count, tail);
}

Results settle(Context& context, Frame* caller, Results bounce) {
    State& state = state_of(context);
    do {
        Function* function = state.results[0].function();
        state.frame = caller;
        bounce =
            with_list(state, {state.results + 1, to_size(bounce.bits)}, {}, [&](std::span<Value> arguments) {
                return function->entry(Caller{caller}.through_tail_call(), function, arguments.data(),
                                       arguments.size());
            });
    } while (bounce.is_bounce());
    return bounce;
}

void copy_varargs(const Frame& frame, Value* first, std::uint32_t wanted) {
    copy_padded({frame.varargs, frame.vararg_count}, first, wanted);
}

Value pack_varargs(Frame& frame, const Site& site) {
    State& state = arrive(frame, site);
    if (state.collection_is_due) safepoint(state);
    Table* table = new_table(state, frame.vararg_count, 1);
    raw_set_list(state, table, 1, {frame.varargs, frame.vararg_count});
    raw_set_field(state, table, count_key(state), integer(static_cast<Integer>(frame.vararg_count)));
    // This comes before the function's first hook, which takes the lack of a site for a call.
    frame.site = nullptr;
    return value_of(table);
}

void unpack_varargs(Frame& frame, const Site& site, Value table, Value* first, std::uint32_t wanted) {
    State& state = arrive(frame, site);
    const Value count = table.is_table() ? value_at(find_field(table.table(), count_key(state))) : nil;
    if (!count.is_integer() || count.bits > INT32_MAX / 2)
        raise_here(state, "vararg table has no proper 'n'");
    if (wanted == open_results && count.bits > max_list_size) raise_here(state, "stack overflow");
    const std::span<Value> places =
        wanted == open_results ? reserve_results(state, to_size(count.bits)) : std::span{first, wanted};
    Integer key = 0;
    for (Value& place : places) place = ++key <= count.integer() ? raw_get(table.table(), key) : nil;
    if (wanted == open_results) *first = filled_results(state, places.size()).parked();
}

}  // namespace luapp::rt
