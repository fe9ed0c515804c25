// Converting single values between C++ and Lua.
#pragma once

#include <limits>
#include <memory>
#include <optional>
#include <utility>

#include <luapp/host/boundary.hpp>
#include <luapp/host/state.hpp>

namespace luapp {

/// A specialisation has either or both of `static Value to_lua(State&, const T&)` and
/// `static T from_lua(const Value&)`, which throws `TypeError`. A class that has none passes as userdata.
template <typename T>
struct Convert {
    static_assert(std::is_class_v<T>, "this type does not convert to or from Lua: specialise luapp::Convert");
    static constexpr bool is_userdata = true;

    template <typename... Arguments>
    static Value to_lua(State& state, Arguments&&... arguments) {
        auto* box = new detail::BoxOf<T>(std::forward<Arguments>(arguments)...);
        return detail::make_userdata(
            state, {&detail::key_of<T>, std::addressof(box->content), detail::Holding::by_value, box});
    }
    static T& from_lua(const Value& value) {
        return *static_cast<T*>(detail::to_object(value, detail::key_of<T>));
    }
};

template <typename T>
Value State::make(T&& value) {
    return Convert<std::decay_t<T>>::to_lua(*this, std::forward<T>(value));
}

namespace detail {

template <typename T>
concept Userdata = Convert<std::remove_cv_t<T>>::is_userdata;

/// Whether a parameter or a result of this type lets C++ change an object of Lua's.
template <typename T>
concept IsChanged = std::is_lvalue_reference_v<T> && !std::is_const_v<std::remove_reference_t<T>> &&
                    Userdata<std::remove_reference_t<T>>;

/// `Convert<T>::from_lua`, where the result has to last longer than `value`.
template <typename T>
T from_lua(const Value& value) {
    using Converter = Convert<std::remove_cvref_t<T>>;
    using Converted = decltype(Converter::from_lua(value));
    static_assert(!std::same_as<Converted, Characters>, "the characters could be collected: use std::string");
    static_assert(std::is_reference_v<Converted> || !std::is_reference_v<T>, "only userdata give references");
    if constexpr (IsChanged<T>) to_object(value, key_of<std::remove_reference_t<T>>, Use::changing);
    return Converter::from_lua(value);
}

template <typename Handle>
Handle unchecked(const Value& value) {
    Handle handle;
    static_cast<Value&>(handle) = value;
    return handle;
}

template <typename Handle, Type type>
struct ConvertHandle {
    static Value to_lua(State& /*state*/, const Value& value) { return value; }
    static Handle from_lua(const Value& value) {
        check_type(value, type);
        return unchecked<Handle>(value);
    }
};

struct ConvertNil {
    static Value to_lua(State& state, const auto& /*nothing*/) { return make_nil(state); }
};

}  // namespace detail

// Handles.

template <>
struct Convert<Value> {
    static Value to_lua(State& /*state*/, const Value& value) { return value; }
    static Value from_lua(const Value& value) { return value; }
};

template <>
struct Convert<Field> {
    static Value to_lua(State& /*state*/, const Field& field) { return field.get(); }
};

template <>
struct Convert<Table> : detail::ConvertHandle<Table, Type::table> {};
template <>
struct Convert<Function> : detail::ConvertHandle<Function, Type::function> {};
template <>
struct Convert<Coroutine> : detail::ConvertHandle<Coroutine, Type::thread> {};

// Nil, booleans and numbers.

template <>
struct Convert<std::nullptr_t> : detail::ConvertNil {};
template <>
struct Convert<std::nullopt_t> : detail::ConvertNil {};

template <typename T>
struct Convert<std::optional<T>> {
    template <typename Optional>
    static Value to_lua(State& state, Optional&& optional) {
        return optional ? state.make(*std::forward<Optional>(optional)) : detail::make_nil(state);
    }
    static std::optional<T> from_lua(const Value& value) {
        if (detail::type_of(value) == Type::nil) return std::nullopt;
        return std::optional<T>(std::in_place, detail::from_lua<T>(value));
    }
};

template <>
struct Convert<bool> {
    static Value to_lua(State& state, bool truth) { return detail::make_boolean(state, truth); }
    static bool from_lua(const Value& value) { return detail::is_truthy(value); }
};

template <std::integral T>
struct Convert<T> {
    static_assert(sizeof(T) <= sizeof(std::int64_t), "Lua's integers have 64 bits");

    static Value to_lua(State& state, T number) {
        if constexpr (std::is_signed_v<T>) {
            return detail::make_integer(state, number);
        } else {
            return detail::make_unsigned(state, number);
        }
    }
    static T from_lua(const Value& value) {
        return static_cast<T>(detail::to_integer(value, Limits::min(), Limits::max()));
    }

    using Limits = std::numeric_limits<T>;
    static T take(detail::List& list) {
        return static_cast<T>(list.take_integer(Limits::min(), Limits::max()));
    }
    static void push(detail::List& list,
                     T number) requires(std::is_signed_v<T> || sizeof(T) < sizeof(std::int64_t)) {
        list.push_integer(number);
    }
};

template <std::floating_point T>
struct Convert<T> {
    static Value to_lua(State& state, T number) {
        return detail::make_real(state, static_cast<double>(number));
    }
    static T from_lua(const Value& value) { return static_cast<T>(detail::to_real(value)); }

    static T take(detail::List& list) { return static_cast<T>(list.take_real()); }
    static void push(detail::List& list, T number) { list.push_real(static_cast<double>(number)); }
};

template <typename T>
requires std::is_enum_v<T>
struct Convert<T> {
    using Number = std::underlying_type_t<T>;

    static Value to_lua(State& state, T enumerator) { return state.make(static_cast<Number>(enumerator)); }
    static T from_lua(const Value& value) {
        return static_cast<T>(
            Convert<Number>::from_lua(detail::checked_enumerator(value, detail::key_of<T>)));
    }
};

// Strings.

template <>
struct Convert<std::string_view> {
    static Value to_lua(State& state, std::string_view text) { return detail::make_string(state, text); }
    static detail::Characters from_lua(const Value& value) { return detail::Characters(value); }
};

template <>
struct Convert<std::string> : Convert<std::string_view> {
    static std::string from_lua(const Value& value) {
        return std::string(static_cast<std::string_view>(detail::Characters(value)));
    }
};

template <>
struct Convert<const char*> : Convert<std::string_view> {
    static Value to_lua(State& state, const char* text) {
        return text != nullptr ? detail::make_string(state, text) : detail::make_nil(state);
    }
};

template <>
struct Convert<char*> : Convert<const char*> {};

}  // namespace luapp
