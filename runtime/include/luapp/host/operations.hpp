// The templates that value.hpp declares.
#pragma once

#include <luapp/host/lists.hpp>

namespace luapp {
namespace detail {

template <typename Self>
Type Operations<Self>::type() const {
    return type_of(self());
}

template <typename Self>
Operations<Self>::operator bool() const {
    return is_truthy(self());
}

template <typename Self>
template <typename T>
T Operations<Self>::as() const {
    if constexpr (std::same_as<Self, Field>) {
        const Value value = self().get();
        try {
            return from_lua<T>(value);
        } catch (const TypeError& error) {
            throw_in_field(error, self());
        }
    } else {
        return from_lua<T>(self());
    }
}

template <typename Self>
template <typename T>
bool Operations<Self>::is() const {
    using Plain = std::remove_cvref_t<T>;
    const Value& value = self();
    if constexpr (std::same_as<Plain, bool>) {
        return type_of(value) == Type::boolean;
    } else if constexpr (Userdata<Plain>) {
        return find_object(value, key_of<Plain>) != nullptr;
    } else {
        if constexpr (TakenDirectly<Plain>) {
            if (!may_convert(value, Type::number)) return false;
        } else if constexpr (std::same_as<Plain, std::string> || std::same_as<Plain, std::string_view>) {
            return may_convert(value, Type::string);
        }
        try {
            static_cast<void>(Convert<Plain>::from_lua(value));
            return true;
        } catch (const TypeError&) {
            return false;
        }
    }
}

template <typename Self>
template <typename T>
T Operations<Self>::value_or(T otherwise) const {
    return as<std::optional<T>>().value_or(std::move(otherwise));
}

template <typename Self>
template <typename Key>
Field Operations<Self>::operator[](Key&& key) const {
    const Value& object = operand(self(), "index");
    return Field(object, std::forward<Key>(key));
}

template <typename Self>
template <typename Result, typename... Arguments>
Result Operations<Self>::call(Arguments&&... arguments) const {
    const Value& callee = operand(self(), "call");
    List list(callee.state());
    push_all(list, std::forward<Arguments>(arguments)...);
    list.call(callee);
    return take_results<Result>(list);
}

template <typename Self>
template <typename Result, typename... Arguments>
Result Operations<Self>::call_method(std::string_view method, Arguments&&... arguments) const {
    const Value& object = operand(self(), "index");
    List list(object.state());
    push_all(list, object, std::forward<Arguments>(arguments)...);
    list.call_method(method);
    return take_results<Result>(list);
}

template <typename Self>
template <typename... Arguments>
Value Operations<Self>::operator()(Arguments&&... arguments) const {
    return call(std::forward<Arguments>(arguments)...);
}

template <typename Self>
std::int64_t Operations<Self>::length() const {
    return length_of(self());
}

template <typename Self>
std::string Operations<Self>::to_string() const {
    return display(self());
}

}  // namespace detail

template <detail::Operand A, typename B>
bool operator==(const A& a, const B& b) {
    const Value& left = a;
    if constexpr (detail::Operand<B>) {
        return detail::are_equal(left, b);
    } else {
        if (detail::has_state(left)) return detail::are_equal(left, left.state().make(b));
        return std::same_as<B, std::nullptr_t> || std::same_as<B, std::nullopt_t>;
    }
}

template <typename Key, typename T, typename... More>
Table State::new_table(Key&& key, T&& value, More&&... more) {
    static_assert(sizeof...(More) % 2 == 0, "the last key has no value");
    Table table = new_table(std::forward<More>(more)...);
    table.raw_set(std::forward<Key>(key), std::forward<T>(value));
    return table;
}

template <typename E>
Table State::define_enum(std::string_view name, std::initializer_list<Enumerator<E>> enumerators) {
    static_assert(std::is_enum_v<E>, "not an enumeration");
    const Table names = new_table();
    for (const auto& [key, value] : enumerators) names.raw_set(key, value);
    return detail::unchecked<Table>(detail::define_enum(*this, detail::key_of<E>, name, names));
}

template <typename Key>
Field::Field(const Value& object, Key&& key)
    : object_(object), key_(object.state().make(std::forward<Key>(key))) {}

template <typename T>
const Field& Field::operator=(T&& value) const {
    set(object_.state().make(std::forward<T>(value)));
    return *this;
}

template <typename Key>
Value Table::raw_get(Key&& key) const {
    return detail::raw_get(*this, state().make(std::forward<Key>(key)));
}

template <typename Key, typename T>
void Table::raw_set(Key&& key, T&& value) const {
    detail::raw_set(*this, state().make(std::forward<Key>(key)), state().make(std::forward<T>(value)));
}

template <typename Result, typename... Arguments>
Result Coroutine::resume(Arguments&&... arguments) const {
    detail::List list(state());
    detail::push_all(list, std::forward<Arguments>(arguments)...);
    list.resume(*this);
    return detail::take_results<Result>(list);
}

}  // namespace luapp
