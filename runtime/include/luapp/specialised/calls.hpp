// The frames of specialised code, its calls, and its ways back to generic code.
#pragma once

#include <luapp/operations.hpp>

namespace luapp::rt {

// Frames. One is filled in only when something is about to look at it.

LUAPP_INLINE void link(Frame& frame, Caller caller, Function* self) {
    frame.caller = caller;
    frame.function = self;
}

LUAPP_INLINE void set_register(Frame& frame, Integer index, Value value) {
    store(frame.registers()[index], value);
}
LUAPP_INLINE Value register_value(Frame& frame, Integer index) { return load(frame.registers()[index]); }

LUAPP_INLINE Value argument(const Value* arguments, std::size_t count, std::size_t index) {
    return LUAPP_LIKELY(index < count) ? load(arguments[index]) : nil;
}

LUAPP_INLINE void set_varargs(Frame& frame, Value* arguments, std::size_t count,
                              std::size_t parameter_count) {
    const std::size_t given = count < parameter_count ? count : parameter_count;
    frame.varargs = arguments + given;
    frame.vararg_count = count - given;
}

LUAPP_INLINE Integer vararg_count(const Frame& frame) { return static_cast<Integer>(frame.vararg_count); }
/// Counted from 1.
LUAPP_INLINE Value vararg(const Frame& frame, Integer position) {
    return argument(frame.varargs, frame.vararg_count, to_size(bits_of(position) - 1));
}

template <typename... Values>
[[gnu::noinline]] Results enter_with(Entry entry, Caller caller, Function* self, Values... values) {
    Value arguments[] = {values..., nil};
    return entry(caller, self, arguments, sizeof...(Values));
}

// Results.

LUAPP_INLINE Value first_result(Results results) { return results.first(); }

LUAPP_INLINE Value later_result(const Context& context, Results results, Integer index) {
    return to_size(index) < results.count() ? load(context.results[index]) : nil;
}

LUAPP_INLINE Value parked(Results results) { return results.parked(); }
LUAPP_INLINE bool is_single(Results results) { return results.is_single(); }

LUAPP_INLINE Results packed(Context& /*context*/) { return no_results; }

template <typename... Values>
LUAPP_INLINE Results packed([[maybe_unused]] Context& context, Value first, Values... rest) {
    [[maybe_unused]] std::size_t index = 0;
    (store(context.results[++index], rest), ...);
    return {first, 1 + sizeof...(Values)};
}

LUAPP_INLINE Results settled(Frame& frame, Results results) {
    return LUAPP_UNLIKELY(results.is_bounce()) ? settle(frame.context(), &frame, results) : results;
}

// In the lists below, the last value is parked results if the tail says so, and is otherwise ignored.

template <typename... Values>
LUAPP_INLINE Results packed_list(Frame& frame, Tail tail, Values... values) {
    const Value list[] = {values...};
    return return_values(frame, list, sizeof...(Values) - 1, tail);
}

template <typename... Values>
LUAPP_INLINE void append_list(Frame& frame, Table* table, Integer start, Tail tail, Values... values) {
    const Value list[] = {values...};
    init_list(frame, table, start, list, sizeof...(Values) - 1, tail);
}

Results call_open(Frame& frame, const SpecialisedSite& site, Value* list, std::uint32_t count, Tail tail);

/// The callee comes first.
template <typename... Values>
LUAPP_INLINE Results call_list(Frame& frame, const SpecialisedSite& site, Tail tail, Values... values) {
    Value list[] = {values...};
    return call_open(frame, site, list, sizeof...(Values) - 2, tail);
}

template <typename... Values>
LUAPP_INLINE Results tail_call_list(Frame& frame, const Site& site, Tail tail, Values... values) {
    Value list[] = {values...};
    return tail_call(frame, site, list, sizeof...(Values) - 2, tail);
}

// Calls.

/// An inlined function makes its tail calls from the frame that it shares.
LUAPP_INLINE Caller caller_at(Frame& frame, const SpecialisedSite& site) {
    frame.site = &site;
    return site.is_tail_call ? Caller{&frame}.through_tail_call() : Caller{&frame};
}

LUAPP_INLINE Caller tail_caller(Caller caller) { return caller.through_tail_call(); }
LUAPP_INLINE bool has_room_for_tail_call(Caller caller) {
    return caller.bits - stack_pointer() <= max_tail_call_distance;
}

/// The results may have to be settled.
Results call_callable(Frame& frame, Value callee, Value* arguments, std::size_t count);

LUAPP_INLINE Results invoke(Frame& frame, const SpecialisedSite& site, Value callee, Value* arguments,
                            std::size_t count) {
    const Caller caller = caller_at(frame, site);
    if (LUAPP_UNLIKELY(!callee.is_function())) return call_callable(frame, callee, arguments, count);
    Function* function = callee.function();
    const bool stays_in_sight = site.is_tail_call && function->is_native && natives_see_tail_callers(frame);
    return function->entry(stays_in_sight ? &frame : caller, function, arguments, count);
}

template <typename... Values>
LUAPP_INLINE Results call_value(Frame& frame, const SpecialisedSite& site, Value callee, Values... values) {
    Value arguments[sizeof...(Values) + (sizeof...(Values) == 0)] = {values...};
    return settled(frame, invoke(frame, site, callee, arguments, sizeof...(Values)));
}

// Operations in full, beside those of `operations.hpp`.

/// The arithmetic, or the `#`, that the site's event names.
Value operate(Frame& frame, const Site& site, Value a, Value b);
/// Likewise for a comparison.
bool compare(Frame& frame, const Site& site, Value a, Value b);
Value concat_unrooted(Frame& frame, const Site& site, Value* pieces, std::size_t count);

template <typename... Values>
LUAPP_INLINE Value concat_values(Frame& frame, const Site& site, Values... values) {
    Value pieces[] = {values...};
    return concat_unrooted(frame, site, pieces, sizeof...(Values));
}

/// Right with or without `--enable usedindex`.
LUAPP_INLINE void assign_index(Frame& frame, const Site& site, Value object, Value key, Value value) {
    set_used_index(frame, site, object, key, value);
}

LUAPP_INLINE void close_value(Frame& frame, const Site& site, Value value) {
    close(frame, site, value, nullptr);
}

/// Where a loop whose step is 1 or -1 stops to poll.
LUAPP_INLINE Integer last_in_strip(const Context& context, Integer counter, Integer limit, Integer step) {
    const Unsigned rounds = step > 0 ? bits_of(limit) - bits_of(counter) : bits_of(counter) - bits_of(limit);
    return LUAPP_LIKELY(rounds <= context.strip_length) ? limit : counter + step * wrap(context.strip_length);
}

// Leaving. The last arguments are the registers that the site lists, and a `Passed` for each follows that
// list. Exits are a quarter of all specialised code, and C's variable arguments compile to the least of it.

/// Finishes the function, and those that are inlined at the site, with generic code.
[[gnu::cold]] Results resume_generic(Frame& frame, const SpecialisedSite* site, ...);
/// Finishes only the inlined functions, and returns where the frame's own generic code goes on.
[[gnu::cold]] std::uint32_t leave_loop(Frame& frame, const SpecialisedSite* site, ...);

}  // namespace luapp::rt
