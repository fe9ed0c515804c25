// Turning C++ callables into Lua functions.
#pragma once

#include <luapp/host/operations.hpp>

namespace luapp {

/// A callback returns this to suspend its coroutine. What the next resume passes is the callback's result.
template <typename... Items>
struct Yield {
    explicit Yield(Items... yielded) : items(std::move(yielded)...) {}

    std::tuple<Items...> items;
};

/// One Lua function that runs the first of these to which all its arguments convert, with none left over.
/// Strings and numbers stand for each other only if none fits without that.
template <typename... Fs>
struct Overloads {
    explicit Overloads(Fs... alternatives) : callables(std::move(alternatives)...) {}

    std::tuple<Fs...> callables;
};

namespace detail {

template <typename Result, typename... Parameters>
struct Signature {};

// Only for `decltype`. A member function's signature leaves out the object.
template <typename R, typename... Ps>
Signature<R, Ps...> signature_of(R (*)(Ps...));
template <typename R, typename C, typename... Ps>
Signature<R, Ps...> signature_of(R (C::*)(Ps...));
template <typename R, typename C, typename... Ps>
Signature<R, Ps...> signature_of(R (C::*)(Ps...) const);
template <typename R, typename C, typename... Ps>
Signature<R, Ps...> signature_of(R (C::*)(Ps...) &);
template <typename R, typename C, typename... Ps>
Signature<R, Ps...> signature_of(R (C::*)(Ps...) const&);
template <typename F>
auto signature_of(const F&) -> decltype(signature_of(&F::operator()));

/// A function pointer, or an object with one `operator()` that is not a template.
template <typename F>
concept Callable = !std::is_member_pointer_v<F> && requires(F callable) {
    detail::signature_of(callable);
};

template <typename Parameter>
decltype(auto) take_argument(List& list) {
    using Plain = std::remove_cvref_t<Parameter>;
    if constexpr (std::same_as<Plain, State>) {
        return list.state();
    } else if constexpr (std::same_as<Plain, Values>) {
        return list.take_rest();
    } else if constexpr (TakenDirectly<Plain>) {
        return Convert<Plain>::take(list);
    } else if constexpr (Userdata<Plain>) {
        return *static_cast<Plain*>(
            list.take_object(key_of<Plain>, IsChanged<Parameter> ? Use::changing : Use::reading));
    } else {
        static_assert(
            !std::is_lvalue_reference_v<Parameter> || !requires { typename Plain::deleter_type; },
            "a std::unique_ptr parameter takes the object from Lua: pass it by value");
        return Convert<Plain>::from_lua(list.take());
    }
}

template <typename T>
inline constexpr bool is_yield = false;
template <typename... Items>
inline constexpr bool is_yield<Yield<Items...>> = true;

/// Whether Lua gets the object that a result of this type refers to, rather than a copy.
template <typename Result>
concept Lent = std::is_lvalue_reference_v<Result> && !std::is_const_v<std::remove_reference_t<Result>> &&
               !std::same_as<Result, Values&> && Userdata<std::remove_reference_t<Result>>;

template <typename Result>
void push_results(Invocation& invocation, Result&& result) {
    if constexpr (is_yield<Result>) {
        push_all(invocation, std::move(result.items));
        invocation.stage = Invocation::Stage::yielding;
    } else if constexpr (Lent<Result>) {
        push_all(invocation, std::addressof(result));
    } else {
        push_all(invocation, std::forward<Result>(result));
    }
}

/// Braces evaluate from left to right, so that the first bad argument is the one reported.
template <typename Result>
struct InOrder {
    template <typename F, typename... Arguments>
    InOrder(F& callable, Invocation& invocation, Arguments&&... arguments) {
        invocation.stage = Invocation::Stage::running;
        if constexpr (std::is_void_v<Result>) {
            callable(std::forward<Arguments>(arguments)...);
        } else {
            push_results(invocation, callable(std::forward<Arguments>(arguments)...));
        }
    }
};

template <typename F, typename Result, typename... Parameters>
void invoke(F& callable, Invocation& invocation, Signature<Result, Parameters...> /*signature*/) {
    InOrder<Result>{callable, invocation, take_argument<Parameters>(invocation)...};
}

template <Callable F>
void invoke(F& callable, Invocation& invocation) {
    detail::invoke(callable, invocation, decltype(detail::signature_of(callable)){});
}

template <typename Parameter>
bool accepts_next(List& list) {
    using Plain = std::remove_cvref_t<Parameter>;
    if constexpr (std::same_as<Plain, State> || std::same_as<Plain, Values>) {
        take_argument<Parameter>(list);
        return true;
    } else if constexpr (IsChanged<Parameter>) {
        return find_object(list.take(), key_of<Plain>, Use::changing) != nullptr;
    } else {
        return list.take().is<Plain>();
    }
}

template <typename Result, typename... Parameters>
bool accepts(Invocation& invocation, Signature<Result, Parameters...> /*signature*/) {
    const bool fits =
        (accepts_next<Parameters>(invocation) && ...) && invocation.taken() >= invocation.argument_count();
    invocation.rewind();
    return fits;
}

template <typename... Fs>
void invoke(Overloads<Fs...>& overloads, Invocation& invocation) {
    const auto attempt = [&](auto& callable, bool is_exact) {
        {
            std::optional<ExactConversions> exactly;
            if (is_exact) exactly.emplace(invocation.state());
            if (!detail::accepts(invocation, decltype(detail::signature_of(callable)){})) return false;
        }
        detail::invoke(callable, invocation);
        return true;
    };
    for (const bool is_exact : {true, false}) {
        if (std::apply([&](Fs&... callables) { return (attempt(callables, is_exact) || ...); },
                       overloads.callables))
            return;
    }
    throw_no_overload(invocation);
}

template <typename F>
class CallbackOf final : public Callback {
public:
    explicit CallbackOf(F callable) : callable_(std::move(callable)) {}

    void run(Invocation& invocation) override { detail::invoke(callable_, invocation); }

private:
    F callable_;
};

template <typename F>
Value make_callback(State& state, F callable) {
    return make_function(state, new CallbackOf<F>(std::move(callable)));
}

/// What a `std::function` holds when it comes from Lua.
template <typename Result, typename... Parameters>
auto caller_of(const Function& function, Signature<Result, Parameters...> /*signature*/) {
    return [function](Parameters... arguments) -> Result {
        return function.call<Result>(std::forward<Parameters>(arguments)...);
    };
}

}  // namespace detail

template <detail::Callable F>
struct Convert<F> {
    using Signature = decltype(detail::signature_of(std::declval<F>()));

    static Value to_lua(State& state, F callable) {
        if constexpr (std::is_assignable_v<F&, std::nullptr_t>) {
            if (!callable) return detail::make_nil(state);
        }
        return detail::make_callback(state, std::move(callable));
    }
    /// For `std::function` and its like.
    static F from_lua(
        const Value& value) requires std::is_class_v<F> && std::is_assignable_v<F&, std::nullptr_t> {
        return F(detail::caller_of(Convert<Function>::from_lua(value), Signature{}));
    }
};

template <typename... Fs>
struct Convert<Overloads<Fs...>> {
    static Value to_lua(State& state, Overloads<Fs...> overloads) {
        return detail::make_callback(state, std::move(overloads));
    }
};

}  // namespace luapp
