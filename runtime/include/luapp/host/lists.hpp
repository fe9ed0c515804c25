// Converting lists of arguments and results.
#pragma once

#include <tuple>

#include <luapp/host/convert.hpp>

namespace luapp::detail {

template <typename T>
concept TakenDirectly = std::is_arithmetic_v<T> && requires(List& list) {
    Convert<T>::take(list);
};

/// How a C++ type goes into a list and comes out of one. Most take one place.
template <typename T>
struct Places {
    template <typename Given>
    static void push(List& list, Given&& given) {
        if constexpr (std::is_arithmetic_v<T> && requires { Convert<T>::push(list, given); }) {
            Convert<T>::push(list, given);
        } else {
            list.push(list.state().make(std::forward<Given>(given)));
        }
    }
    template <typename Result>
    static Result take(List& list) {
        try {
            if constexpr (TakenDirectly<Result>) {
                return Convert<Result>::take(list);
            } else {
                return from_lua<Result>(list.take());
            }
        } catch (const TypeError& error) {
            throw_in_result(error, list.taken());
        }
    }
};

template <typename... Given>
void push_all(List& list, Given&&... given) {
    (Places<std::decay_t<Given>>::push(list, std::forward<Given>(given)), ...);
}

template <typename Result>
Result take_results(List& list) {
    return Places<std::remove_cvref_t<Result>>::template take<Result>(list);
}

template <>
struct Places<void> {
    template <typename Result>
    static void take(List& /*list*/) {}
};

template <>
struct Places<Values> {
    static void push(List& list, const Values& values) {
        for (const Value& value : values) list.push(value);
    }
    template <typename Result>
    static Values take(List& list) {
        return list.take_rest();
    }
};

template <typename... Items>
struct PlacesOfItems {
    template <typename Given>
    static void push(List& list, Given&& given) {
        std::apply([&](auto&&... items) { push_all(list, static_cast<decltype(items)>(items)...); },
                   std::forward<Given>(given));
    }
    template <typename Result>
    static Result take(List& list) {
        // Braces evaluate from left to right.
        return Result{take_results<Items>(list)...};
    }
};

template <typename... Items>
struct Places<std::tuple<Items...>> : PlacesOfItems<Items...> {};
template <typename First, typename Second>
struct Places<std::pair<First, Second>> : PlacesOfItems<First, Second> {};

}  // namespace luapp::detail
