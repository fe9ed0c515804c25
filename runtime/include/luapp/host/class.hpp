// Describing a C++ class to Lua.
#pragma once

#include <luapp/host/callable.hpp>
#include <luapp/host/operations.hpp>

namespace luapp {
namespace detail {

/// Not a view of characters, which would outlive them.
template <typename Member>
concept AssignableFromLua = std::is_copy_assignable_v<Member> && requires(const Value& value) {
    requires std::same_as<std::remove_cvref_t<decltype(Convert<Member>::from_lua(value))>, Member>;
};

template <typename Self, typename Member, typename Result, typename... Parameters>
auto call_on(Member member, Signature<Result, Parameters...> /*signature*/) {
    return [member](Self& self, Parameters... arguments) -> Result {
        return (self.*member)(std::forward<Parameters>(arguments)...);
    };
}

/// Gives a member function, which `Self` may have inherited, the object as its first parameter.
template <typename Self, typename F>
auto with_self(F function) {
    static_assert(
        requires { detail::signature_of(function); },
        "not a function, or its parameters are not known: spell out `auto` ones");
    if constexpr (std::is_member_function_pointer_v<F>) {
        return call_on<Self>(function, decltype(detail::signature_of(function)){});
    } else {
        return function;
    }
}

template <typename Self, typename... Fs>
auto with_self(Overloads<Fs...> overloads) {
    return std::apply([](Fs&... callables) { return Overloads(with_self<Self>(std::move(callables))...); },
                      overloads.callables);
}

}  // namespace detail

/// The table of the methods of `T`, with the means to add members. Scripts see it only where the host puts
/// it.
template <typename T>
class Class : public Table {
    static_assert(detail::Userdata<T>, "this type converts to something other than userdata");

public:
    /// Adds a function that makes an object, which Lua owns.
    template <typename... Parameters>
    const Class& constructor(std::string_view name = "new") const {
        const auto construct = [](State& lua, Parameters... arguments) {
            return Convert<T>::to_lua(lua, std::forward<Parameters>(arguments)...);
        };
        return factory(construct, name);
    }
    /// The same for a callable, or `Overloads`, that returns the object or a smart pointer to it.
    template <typename F>
    const Class& factory(F function, std::string_view name = "new") const {
        detail::add_constructor(state(), detail::key_of<T>, name, bind(std::move(function)));
        return *this;
    }

    /// `function` is a member function, any callable or `Overloads`. A name that starts with "__" makes a
    /// metamethod.
    template <typename F>
    const Class& method(std::string_view name, F function) const {
        detail::add_method(state(), detail::key_of<T>, name, bind(std::move(function)));
        return *this;
    }

    /// Scripts may assign to the member, unless it is const or cannot own what it would be given.
    template <typename Member, typename Owner>
    const Class& field(std::string_view name, Member Owner::*member) const {
        static_assert(!std::is_function_v<Member>, "a member function is a method or a property");
        const auto getter = [member](T& self) -> Member& { return self.*member; };
        if constexpr (detail::AssignableFromLua<Member>) {
            return property(name, getter, [member](T& self, const Member& value) { self.*member = value; });
        } else {
            return property(name, getter);
        }
    }

    /// A field that is computed. Each accessor is a member function, or a callable that takes the object
    /// first.
    template <typename Getter>
    const Class& property(std::string_view name, Getter getter) const {
        detail::add_property(state(), detail::key_of<T>, name, bind(std::move(getter)), Value());
        return *this;
    }
    template <typename Getter, typename Setter>
    const Class& property(std::string_view name, Getter getter, Setter setter) const {
        detail::add_property(state(), detail::key_of<T>, name, bind(std::move(getter)),
                             bind(std::move(setter)));
        return *this;
    }

    /// Lets a `T` pass as a `Base`, and takes over the members that `Base` has been given so far.
    template <typename Base>
    const Class& base() const {
        static_assert(std::derived_from<T, Base> && !std::same_as<T, Base>, "not a public base class");
        detail::add_base(state(), detail::key_of<T>, detail::key_of<Base>,
                         [](void* object) -> void* { return static_cast<Base*>(static_cast<T*>(object)); });
        return *this;
    }

private:
    template <typename F>
    Value bind(F function) const {
        return detail::make_callback(state(), detail::with_self<T>(std::move(function)));
    }
};

template <typename T>
struct Convert<Class<T>> : Convert<Table> {};

template <typename T>
Class<T> State::define_class(std::string_view name) {
    return detail::unchecked<Class<T>>(detail::define_class(*this, detail::key_of<T>, name));
}

}  // namespace luapp
