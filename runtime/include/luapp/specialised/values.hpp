// Tests of values, and what specialised code does with strings, cells and closures.
#pragma once

#include <luapp/context.hpp>
#include <luapp/lookup.hpp>
#include <luapp/numbers.hpp>

namespace luapp::rt {

/// The result of a shortcut that cannot do without a metamethod.
inline constexpr Value needs_handler{0, Tag::cell};

LUAPP_INLINE Value table_or_nil(const Table* table) {
    return tagged(table, table != nullptr ? Tag::table : Tag::nil);
}
LUAPP_INLINE bool has_tag_in(Value value, unsigned tags) {
    return (tags >> static_cast<unsigned>(value.tag) & 1) != 0;
}
LUAPP_INLINE bool logical_not(bool truth) { return !truth; }
LUAPP_INLINE bool logical_and(bool a, bool b) { return a && b; }
LUAPP_INLINE bool identical(Value a, Value b) { return a.is_identical_to(b); }

[[gnu::pure]] bool has_equality_handler(Value a, Value b);

LUAPP_INLINE bool compares_raw(Value a, Value b) {
    if (a.tag != b.tag || a.bits == b.bits) return true;
    if (a.is_table()) return !a.table()->may_handle(Event::eq) && !b.table()->may_handle(Event::eq);
    return !a.is_userdata() || !has_equality_handler(a, b);
}

[[gnu::pure]] bool lacks_metatable(Context& context, Value value);

LUAPP_INLINE String* type_name(const Context& context, Value value) {
    return context.type_names[static_cast<std::size_t>(value.tag)];
}

// Builtins.

LUAPP_INLINE Value builtin(const Context& context, Builtin which) {
    return load(context.builtins[static_cast<std::size_t>(which)]);
}
LUAPP_INLINE bool is_in_place(const Context& context, Builtin which) {
    return context.in_place.contains(which);
}
LUAPP_INLINE bool is_builtin_table(const Context& context, const Table* table, Builtin which) {
    return table == builtin(context, which).table();
}
LUAPP_INLINE bool is_builtin(const Function* function, Builtin which) { return function->builtin == which; }

/// `math.random` of the versions that have xoshiro. The interval is not empty.
double random_fraction(Context& context);
Integer random_between(Context& context, Integer low, Integer high);

// Closures and cells.

LUAPP_INLINE bool has_prototype(const Function* function, const Prototype& prototype) {
    return function->prototype == &prototype;
}
LUAPP_INLINE Value upvalue(Function* function, Integer index) { return load(function->upvalues()[index]); }
/// For a cell, which `debug.upvaluejoin` can replace.
LUAPP_INLINE Value joinable_upvalue(Function* function, Integer index) { return upvalue(function, index); }
LUAPP_INLINE Value cell_value(const Cell* cell) { return load(cell->value); }
LUAPP_INLINE void set_cell_value(Cell* cell, Value value) { store(cell->value, value); }

/// Goes with a store of `stored` into `holder`, unless that is known not to be an object.
LUAPP_INLINE void barrier(Context& context, Value holder, Value stored) {
    write_barrier(context, holder.object(), stored);
}

// Strings.

LUAPP_INLINE Integer string_length(const String* string) { return static_cast<Integer>(string->length); }
LUAPP_INLINE bool has_index(const String* string, Integer index) {
    return bits_of(index) - 1 < string->length;
}
LUAPP_INLINE Integer byte_at(const String* string, Integer index) {
    return static_cast<unsigned char>(string->data()[index - 1]);
}
LUAPP_INLINE bool is_byte(Integer code) { return bits_of(code) < 256; }
LUAPP_INLINE String* character(const Context& context, Integer code) { return context.characters[code]; }

[[gnu::pure]] int compare_strings(const String* a, const String* b);

LUAPP_INLINE Integer string_order(const String* a, const String* b) { return compare_strings(a, b); }

String* general_substring(Context& context, String* string, Integer first, Integer last);

LUAPP_INLINE String* substring(Context& context, String* string, Integer first, Integer last) {
    if (first == last && LUAPP_LIKELY(has_index(string, first)))
        return character(context, byte_at(string, first));
    return general_substring(context, string, first, last);
}

/// The pieces are strings and numbers, and are overwritten.
String* join_text(Context& context, Value* pieces, std::size_t count);

template <typename... Values>
LUAPP_INLINE String* joined(Context& context, Values... values) {
    Value pieces[] = {values...};
    return join_text(context, pieces, sizeof...(Values));
}

/// `tostring` of a string or a number, or `needs_handler`.
Value plain_text(Context& context, Value value);
/// `tonumber` of a string.
[[gnu::pure]] Value parsed_number(const Context& context, const String* string);

/// One of `values`, counted from 1, or nil.
template <typename... Values>
LUAPP_INLINE Value picked(Integer position, Values... values) {
    const Value list[] = {values..., nil};
    return load(list[bits_of(position) - 1 < sizeof...(Values) ? bits_of(position) - 1 : sizeof...(Values)]);
}

}  // namespace luapp::rt
