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

/// `Convert<T>::from_lua`, where the result has to last longer than `value`.
template <typename T>
T from_lua(const Value& value) {
    using Converter = Convert<std::remove_cvref_t<T>>;
    using Converted = decltype(Converter::from_lua(value));
    static_assert(!std::same_as<Converted, Characters>, "the characters could be collected: use std::string");
    static_assert(std::is_reference_v<Converted> || !std::is_reference_v<T>, "only userdata give references");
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
        using Limits = std::numeric_limits<T>;
        return static_cast<T>(detail::to_integer(value, Limits::min(), Limits::max()));
    }
};

template <std::floating_point T>
struct Convert<T> {
    static Value to_lua(State& state, T number) {
        return detail::make_real(state, static_cast<double>(number));
    }
    static T from_lua(const Value& value) { return static_cast<T>(detail::to_real(value)); }
};

template <typename T>
requires std::is_enum_v<T>
struct Convert<T> {
    using Number = std::underlying_type_t<T>;

    static Value to_lua(State& state, T enumerator) { return state.make(static_cast<Number>(enumerator)); }
    static T from_lua(const Value& value) { return static_cast<T>(Convert<Number>::from_lua(value)); }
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

// Pointers to objects of defined classes. Null is nil.

namespace detail {

template <typename T, typename... Owner>
Value pointer_to_lua(State& state, T* object, Holding holding, Owner... owner) {
    static_assert(!std::is_const_v<T>, "Lua could change the object: pass a copy or a pointer to non-const");
    if (object == nullptr) return make_nil(state);
    return make_userdata(state, {&key_of<T>, object, holding, new BoxOf<Owner>(std::move(owner))...});
}

}  // namespace detail

/// Lends the object to Lua.
template <typename T>
requires std::is_class_v<T>
struct Convert<T*> {
    static_assert(detail::Userdata<T>, "only pointers to userdata convert");

    static Value to_lua(State& state, T* object) {
        return detail::pointer_to_lua(state, object, detail::Holding::borrowed);
    }
    static T* from_lua(const Value& value) {
        if (detail::type_of(value) == Type::nil) return nullptr;
        return static_cast<T*>(detail::to_object(value, detail::key_of<std::remove_const_t<T>>));
    }
};

template <typename T, typename Deleter>
struct Convert<std::unique_ptr<T, Deleter>> {
    static Value to_lua(State& state, std::unique_ptr<T, Deleter> pointer) {
        T* const object = pointer.get();
        return detail::pointer_to_lua(state, object, detail::Holding::unique, std::move(pointer));
    }
};

template <typename T>
struct Convert<std::shared_ptr<T>> {
    /// Has no type, so that the object can come back as any of its bases.
    using Owner = std::shared_ptr<void>;

    static Value to_lua(State& state, const std::shared_ptr<T>& pointer) {
        return detail::pointer_to_lua(state, pointer.get(), detail::Holding::shared, Owner(pointer));
    }
    static std::shared_ptr<T> from_lua(const Value& value) {
        T* const object = Convert<T*>::from_lua(value);
        if (object == nullptr) return nullptr;
        detail::Box& box = detail::to_shared_box(value, detail::key_of<std::remove_const_t<T>>);
        return {static_cast<detail::BoxOf<Owner>&>(box).content, object};
    }
};

}  // namespace luapp
