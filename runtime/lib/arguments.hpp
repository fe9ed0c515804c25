// Checking a native's arguments, with Lua's messages. Positions count from 1, as the messages do. Nothing
// here is a safepoint.
#pragma once

#include <algorithm>
#include <initializer_list>

#include "core/control/call.hpp"

namespace luapp::rt {

/// "bad argument #N to 'name' (`problem`)", about the native that is running.
[[noreturn, gnu::cold]] void raise_argument_error(State& state, std::size_t position, const char* problem);
/// "`expected` expected, got T". A null `found` is an argument that was not given.
[[noreturn, gnu::cold]] void raise_argument_type_error(State& state, std::size_t position,
                                                       const char* expected, const Value* found);
[[noreturn, gnu::cold]] void raise_argument_type_error(const Call& call, std::size_t position,
                                                       const char* expected);
/// The same, for the checks where Lua 5.3 does not say what it got.
[[noreturn, gnu::cold]] void raise_unexpected_argument(const Call& call, std::size_t position,
                                                       const char* expected);

/// Nil if it was not given.
inline Value argument(const Call& call, std::size_t position) {
    return position <= call.count() ? load(call.varargs[position - 1]) : nil;
}

/// Those from `position` on.
inline std::span<Value> arguments_from(const Call& call, std::size_t position) {
    return position <= call.count() ? call.arguments().subspan(position - 1) : std::span<Value>{};
}

inline void check_argument(const Call& call, bool is_good, std::size_t position, const char* problem) {
    if (LUAPP_UNLIKELY(!is_good)) raise_argument_error(call.state, position, problem);
}

inline Value check_any(const Call& call, std::size_t position) {
    check_argument(call, position <= call.count(), position, "value expected");
    return load(call.varargs[position - 1]);
}

inline Value check_tag(const Call& call, std::size_t position, Tag tag, const char* expected) {
    if (LUAPP_UNLIKELY(position > call.count() || call.varargs[position - 1].tag != tag)) {
        raise_argument_type_error(call, position, expected);
    }
    return {call.varargs[position - 1].bits, tag};
}

inline Table* check_table(const Call& call, std::size_t position) {
    return check_tag(call, position, Tag::table, "table").table();
}

inline Function* check_function(const Call& call, std::size_t position) {
    return check_tag(call, position, Tag::function, "function").function();
}

/// Null for nil.
inline Table* check_metatable(const Call& call, std::size_t position) {
    const Value value = argument(call, position);
    if (LUAPP_LIKELY(value.is_table())) return value.table();
    if (!value.is_nil() || position > call.count()) raise_unexpected_argument(call, position, "nil or table");
    return nullptr;
}

// The slow halves of the checks below: each converts the argument or raises.
Integer coerce_to_integer(const Call& call, std::size_t position);
double coerce_to_real(const Call& call, std::size_t position);
String* coerce_to_string(const Call& call, std::size_t position);

inline Integer check_integer(const Call& call, std::size_t position) {
    const Value value = argument(call, position);
    return LUAPP_LIKELY(value.is_integer()) ? value.integer() : coerce_to_integer(call, position);
}

inline double check_real(const Call& call, std::size_t position) {
    const Value value = argument(call, position);
    return LUAPP_LIKELY(value.is_number()) ? value.number() : coerce_to_real(call, position);
}

/// A number is replaced by its text, so the result lives as long as the call.
inline String* check_string(const Call& call, std::size_t position) {
    const Value value = argument(call, position);
    return LUAPP_LIKELY(value.is_string()) ? value.string() : coerce_to_string(call, position);
}

inline Integer optional_integer(const Call& call, std::size_t position, Integer otherwise) {
    const Value value = argument(call, position);
    if (value.is_integer()) return value.integer();
    return value.is_nil() ? otherwise : coerce_to_integer(call, position);
}

inline String* optional_string(const Call& call, std::size_t position, String* otherwise) {
    return argument(call, position).is_nil() ? otherwise : check_string(call, position);
}

/// The string up to its first zero, for a name that C code would be given.
String* check_name(const Call& call, std::size_t position);

inline const char* optional_text(const Call& call, std::size_t position, const char* otherwise) {
    return argument(call, position).is_nil() ? otherwise : check_string(call, position)->data();
}

/// The function cannot return this many values.
inline std::size_t result_limit(const Call& call) {
    return call.state.dialect.natives_have_small_stacks()
               ? small_stack_size + 1 - std::min(call.count(), small_stack_size)
               : max_list_size;
}
/// "stack overflow (`problem`)" unless the function can return that many values.
void check_result_count(const Call& call, std::size_t count, const char* problem);

/// The index in `options` of the argument, or of `otherwise` if that is not null and the argument is nil.
/// A null option is one that the dialect lacks.
std::size_t check_option(const Call& call, std::size_t position, const char* otherwise,
                         std::initializer_list<const char*> options);

}  // namespace luapp::rt
