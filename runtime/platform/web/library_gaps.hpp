// What the runtime uses of C++20 that the library of Emscripten 3.1 lacks. Each of its files gets this first.
#pragma once

#include <algorithm>
#include <atomic>
#include <functional>
#include <iterator>
#include <utility>

#if _LIBCPP_VERSION < 14000

namespace std {

template <typename To, typename From>
constexpr To bit_cast(const From& from) {
    return __builtin_bit_cast(To, from);
}

/// A module has one thread, and no signals.
template <typename Type>
struct atomic_ref {
    explicit atomic_ref(Type& object) : place(object) {}
    Type load(memory_order = {}) const { return place; }
    void store(Type value, memory_order = {}) const { place = value; }
    Type exchange(Type value, memory_order = {}) const { return std::exchange(place, value); }

    Type& place;
};

namespace ranges {

#define LUAPP_WITH_TEST(name)                                                                \
    template <typename Range, typename Test, typename Projection = identity>                 \
    constexpr auto name(Range&& range, Test test, Projection projection = {}) {              \
        return std::name(std::begin(range), std::end(range), [&](auto& item) {               \
            return std::__invoke_constexpr(test, std::__invoke_constexpr(projection, item)); \
        });                                                                                  \
    }
LUAPP_WITH_TEST(all_of)
LUAPP_WITH_TEST(count_if)
LUAPP_WITH_TEST(find_if)
LUAPP_WITH_TEST(none_of)
LUAPP_WITH_TEST(partition_point)
#undef LUAPP_WITH_TEST

template <typename Range, typename Value, typename Projection = identity>
constexpr auto count(Range&& range, const Value& value, Projection projection = {}) {
    return ranges::count_if(
        range, [&](const auto& item) { return item == value; }, projection);
}

template <typename Range, typename Value, typename Projection = identity>
constexpr auto find(Range&& range, const Value& value, Projection projection = {}) {
    return ranges::find_if(
        range, [&](const auto& item) { return item == value; }, projection);
}

template <typename Range, typename Output>
constexpr void copy(Range&& range, Output output) {
    std::copy(std::begin(range), std::end(range), output);
}

template <typename Range, typename Value>
constexpr void fill(Range&& range, const Value& value) {
    std::fill(std::begin(range), std::end(range), value);
}

template <typename Range, typename Order = std::less<>, typename Projection = identity>
void stable_sort(Range&& range, Order order = {}, Projection projection = {}) {
    std::stable_sort(std::begin(range), std::end(range), [&](const auto& a, const auto& b) {
        return order(std::invoke(projection, a), std::invoke(projection, b));
    });
}

}  // namespace ranges
}  // namespace std

#endif
