// Describing a C++ class to Lua.
#pragma once

#include <luapp/host/callable.hpp>
#include <luapp/host/operations.hpp>
#include <luapp/host/views.hpp>

namespace luapp {
namespace detail {

template <typename Self, typename Member, typename Result, typename... Parameters>
auto call_on(Member member, Signature<Result, Parameters...> /*signature*/) {
    using Receiver =
        std::conditional_t<std::is_invocable_v<Member, const Self&, Parameters...>, const Self, Self>;
    return [member](Receiver& self, Parameters... arguments) -> Result {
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
    /// Adds a function that makes an object, which Lua owns. Calling the class runs "new", or else the first.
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
        // A part of a read-only object is read-only too.
        const auto getter = [member]([[maybe_unused]] State& lua, const T& self) -> decltype(auto) {
            Member& part = const_cast<T&>(self).*member;
            if constexpr (detail::Viewable<std::remove_const_t<Member>> && !std::is_const_v<Member>) {
                return detail::make_view(lua, std::addressof(part), detail::kind_of<Member>());
            } else {
                return (part);
            }
        };
        if constexpr (detail::AssignableFromLua<Member> && detail::Callable<Member> &&
                      std::is_assignable_v<Member&, std::nullptr_t>) {
            return property(name, getter, [member](T& self, std::optional<Member> value) {
                self.*member = std::move(value).value_or(Member());
            });
        } else if constexpr (detail::AssignableFromLua<Member>) {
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

    /// What an object holds outside itself when Lua gets it. That counts towards the state's memory until it
    /// is collected.
    const Class& outside_size(std::size_t (*size_of)(const T&)) const {
        const auto measure = [](void (*function)(), const void* object) {
            return reinterpret_cast<decltype(size_of)>(function)(*static_cast<const T*>(object));
        };
        detail::set_outside_size(state(), detail::key_of<T>, measure, reinterpret_cast<void (*)()>(size_of));
        return *this;
    }

    /// Lets a `T` pass as a `Base`. It has the methods of `Base`, and the fields and metamethods that `Base`
    /// has been given so far.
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
