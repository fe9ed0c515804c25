// Pushing values, reading them, and operators.
#include <luapp/lookup.hpp>

#include "capi/stack.hpp"
#include "core/tables/metatable.hpp"
#include "core/tables/table.hpp"
#include "core/text/conversion.hpp"
#include "core/text/string.hpp"
#include "lib/tostring.hpp"

namespace luapp::rt {
namespace {

template <typename Number>
Number reported(std::optional<Number> number, int* succeeded) {
    if (succeeded != nullptr) *succeeded = static_cast<int>(number.has_value());
    return number.value_or(0);
}

// Apart, so that the usual cases need no frame.

[[gnu::noinline]] Integer converted_integer(lua_State* lua, Value value, int* succeeded) {
    return reported(to_integer(lua->state.dialect, value), succeeded);
}

[[gnu::noinline]] double converted_real(lua_State* lua, Value value, int* succeeded) {
    const Value number = to_number(lua->state.dialect, value);
    return reported(number.is_nil() ? std::nullopt : std::optional{number.number()}, succeeded);
}

[[gnu::noinline]] const char* converted_text(lua_State* lua, int index, std::size_t* length) {
    replace(lua, index, value_of(number_to_string(lua->state, peek(lua, index))));
    safepoint(lua->state);
    return lua_tolstring(lua, index, length);
}

bool holds(State& state, Comparison comparison, Value a, Value b) {
    switch (comparison) {
        case Comparison::equal: return equal(state, a, b);
        case Comparison::less: return less(state, a, b);
        case Comparison::at_most: return at_most(state, a, b);
    }
    return false;
}

bool are_valid(lua_State* lua, int first, int second) {
    return slot_at(lua, first) != nullptr && slot_at(lua, second) != nullptr;
}

}  // namespace

// Pushing.

LUAPP_API void lua_pushnil(lua_State* lua) { push(lua, nil); }
LUAPP_API void lua_pushboolean(lua_State* lua, int truth) { push(lua, boolean(truth != 0)); }
LUAPP_API void lua_pushinteger(lua_State* lua, Integer number) {
    push(lua, from_integer(api_dialect, number));
}
LUAPP_API void lua_pushnumber(lua_State* lua, double number) {
    push(lua, api_dialect.has_integers() ? real(number) : narrowed(number));
}
LUAPP_API void lua_pushlightuserdata(lua_State* lua, void* pointer) { push(lua, light_userdata(pointer)); }

LUAPP_API int lua_pushthread(lua_State* lua) {
    push(lua, value_of(lua->thread));
    return static_cast<int>(lua->thread == lua->state.main_thread);
}

LUAPP_API const char* lua_pushlstring(lua_State* lua, const char* text, std::size_t length) {
    const String* string = length == 0 ? lua->state.empty_string : new_string(lua->state, {text, length});
    push_new(lua, value_of(string));
    return string->data();
}

LUAPP_API const char* lua_pushstring(lua_State* lua, const char* text) {
    if (text != nullptr) return lua_pushlstring(lua, text, std::string_view{text}.size());
    push(lua, nil);
    return nullptr;
}

LUAPP_API_FROM_53 std::size_t lua_stringtonumber(lua_State* lua, const char* text) {
    const std::string_view numeral{text};
    const Value number = parse_number(lua->state.dialect, numeral);
    if (number.is_nil()) return 0;
    push(lua, number);
    return numeral.size() + 1;
}

LUAPP_API_FROM_54 void* lua_newuserdatauv(lua_State* lua, std::size_t size, int user_value_count) {
    if (size > max_object_size) raise_here(lua->state, "memory allocation error: block too big");
    Userdata* userdata = new_userdata(lua->state, size, static_cast<std::uint16_t>(user_value_count));
    push_new_with_environment(lua, value_of(userdata));
    return userdata->bytes();
}

// Types.

LUAPP_API Type lua_type(lua_State* lua, int index) {
    const Value* slot = slot_at(lua, index);
    return slot != nullptr ? type_of(*slot) : Type::none;
}

LUAPP_API const char* lua_typename(lua_State* /*lua*/, Type type) {
    static constexpr const char* names[] = {"no value", "nil",   "boolean",  "userdata", "number",
                                            "string",   "table", "function", "userdata", "thread"};
    return names[static_cast<int>(type) - static_cast<int>(Type::none)];
}

LUAPP_API_FROM_53 int lua_isinteger(lua_State* lua, int index) {
    return static_cast<int>(peek(lua, index).is_integer());
}

LUAPP_API int lua_isnumber(lua_State* lua, int index) {
    return static_cast<int>(!to_number(lua->state.dialect, peek(lua, index)).is_nil());
}

LUAPP_API int lua_isstring(lua_State* lua, int index) {
    const Value value = peek(lua, index);
    return static_cast<int>(value.is_string() || value.is_number());
}

LUAPP_API int lua_isuserdata(lua_State* lua, int index) {
    const Value value = peek(lua, index);
    return static_cast<int>(value.is_userdata() || value.tag == Tag::light_userdata);
}

// Reading.

LUAPP_API int lua_toboolean(lua_State* lua, int index) {
    return static_cast<int>(peek(lua, index).is_truthy());
}

LUAPP_API_FROM_52 Integer lua_tointegerx(lua_State* lua, int index, int* succeeded) {
    const Value value = peek(lua, index);
    return LUAPP_LIKELY(value.is_integer()) ? reported<Integer>(value.integer(), succeeded)
                                            : converted_integer(lua, value, succeeded);
}

LUAPP_API_FROM_52 double lua_tonumberx(lua_State* lua, int index, int* succeeded) {
    const Value value = peek(lua, index);
    return LUAPP_LIKELY(value.is_number()) ? reported<double>(value.number(), succeeded)
                                           : converted_real(lua, value, succeeded);
}

LUAPP_API const char* lua_tolstring(lua_State* lua, int index, std::size_t* length) {
    const Value value = peek(lua, index);
    if (LUAPP_UNLIKELY(value.is_number())) return converted_text(lua, index, length);
    if (length != nullptr) *length = value.is_string() ? value.string()->length : 0;
    return value.is_string() ? value.string()->data() : nullptr;
}

LUAPP_API void* lua_touserdata(lua_State* lua, int index) {
    const Value value = peek(lua, index);
    if (value.is_userdata()) return value.userdata()->bytes();
    return value.tag == Tag::light_userdata ? value.pointer() : nullptr;
}

LUAPP_API lua_State* lua_tothread(lua_State* lua, int index) {
    const Value value = peek(lua, index);
    return value.is_thread() ? lua_state_of(lua->state, value.thread()) : nullptr;
}

LUAPP_API const void* lua_topointer(lua_State* lua, int index) {
    const Value value = peek(lua, index);
    return value.is_thread() ? lua_state_of(lua->state, value.thread()) : address_of(value);
}

LUAPP_API_FROM_52 Unsigned lua_rawlen(lua_State* lua, int index) {
    const Value value = peek(lua, index);
    if (value.is_table()) return static_cast<Unsigned>(raw_length(value.table()));
    if (value.is_string()) return value.string()->length;
    return value.is_userdata() ? value.userdata()->size : 0;
}

// Operators.

LUAPP_API_FROM_53 void lua_arith(lua_State* lua, int operation) {
    static_assert(Event::add == Event{0} && Event::bnot == Event{13}, "the API numbers operators as events");
    const auto event = static_cast<Event>(operation);
    const int operands = event == Event::unm || event == Event::bnot ? 1 : 2;
    const Value a = peek(lua, -operands);
    const Value b = peek(lua, -1);
    const Value result = run_lua(lua->state, [&] { return arithmetic(lua->state, event, a, b); });
    stack_of(lua).pop(count_of(operands));
    push(lua, result);
}

LUAPP_API int lua_rawequal(lua_State* lua, int first, int second) {
    return static_cast<int>(are_valid(lua, first, second) && raw_equal(peek(lua, first), peek(lua, second)));
}

LUAPP_API_FROM_52 int lua_compare(lua_State* lua, int first, int second, Comparison comparison) {
    if (!are_valid(lua, first, second)) return 0;
    const Value a = peek(lua, first);
    const Value b = peek(lua, second);
    return static_cast<int>(run_lua(lua->state, [&] { return holds(lua->state, comparison, a, b); }));
}

LUAPP_API_FROM_52 void lua_len(lua_State* lua, int index) {
    const Value value = peek(lua, index);
    push(lua, run_lua(lua->state, [&] { return length(lua->state, value); }));
}

LUAPP_API void lua_concat(lua_State* lua, int count) {
    State& state = lua->state;
    if (count == 0) push(lua, value_of(state.empty_string));
    if (count <= 1) return;
    const auto join = [&](std::span<Value> pieces) -> Results {
        return with_roots(state, pieces, [&] { return concat(state, pieces); });
    };
    const std::span<Value> pieces = stack_of(lua).pop(count_of(count));
    push_new(lua, run_lua(state, [&] { return with_list(state, pieces, {}, join).first(); }));
}

}  // namespace luapp::rt
