// Turning C++ callables into Lua functions.
#pragma once

#include <luapp/host/lists.hpp>

namespace luapp {

/// A callback returns this to suspend its coroutine. What the next resume passes is the callback's result.
template <typename... Items>
struct Yield {
    explicit Yield(Items... yielded) : items(std::move(yielded)...) {}

    std::tuple<Items...> items;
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
    } else {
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
        push_all(invocation, __builtin_addressof(result));
    } else {
        push_all(invocation, std::forward<Result>(result));
    }
}

template <typename F, typename Result, typename... Parameters>
class CallbackOf final : public Callback {
public:
    explicit CallbackOf(F callable) : callable_(std::move(callable)) {}

    // Braces evaluate from left to right, so that the first bad argument is the one reported.
    void run(Invocation& invocation) override {
        Run{callable_, invocation, take_argument<Parameters>(invocation)...};
    }

private:
    struct Run {
        template <typename... Arguments>
        Run(F& callable, Invocation& invocation, Arguments&&... arguments) {
            invocation.stage = Invocation::Stage::running;
            if constexpr (std::is_void_v<Result>) {
                callable(std::forward<Arguments>(arguments)...);
            } else {
                push_results(invocation, callable(std::forward<Arguments>(arguments)...));
            }
        }
    };

    F callable_;
};

template <typename F, typename Result, typename... Parameters>
Value make_function(State& state, F callable, Signature<Result, Parameters...> /*signature*/) {
    return make_function(state, new CallbackOf<F, Result, Parameters...>(std::move(callable)));
}

/// A function whose first argument is a `Self`, which may have inherited `member`.
template <typename Self, typename Member, typename Result, typename... Parameters>
Value make_method(State& state, Member member, Signature<Result, Parameters...> /*signature*/) {
    return state.make([member](Self& self, Parameters... arguments) -> Result {
        return (self.*member)(std::forward<Parameters>(arguments)...);
    });
}

}  // namespace detail

template <detail::Callable F>
struct Convert<F> {
    static Value to_lua(State& state, F callable) {
        if constexpr (std::is_pointer_v<F>) {
            if (callable == nullptr) return detail::make_nil(state);
        }
        using Signature = decltype(detail::signature_of(callable));
        return detail::make_function(state, std::move(callable), Signature{});
    }
};

}  // namespace luapp
