// Converting containers, which are copied to and from tables, and variants.
#pragma once

#include <array>
#include <variant>
#include <vector>

#include <luapp/host/operations.hpp>

namespace luapp {
namespace detail {

template <typename T>
concept Map = requires(T& map, typename T::key_type key, typename T::mapped_type mapped) {
    map.insert_or_assign(std::move(key), std::move(mapped));
};

// Concepts, so that a host's own partial specialisations of `Convert` are preferred.
template <typename T>
concept Array = std::same_as<T, std::array<typename T::value_type, std::tuple_size<T>::value>>;

template <typename T>
concept Variant = requires(const T& variant) {
    variant.valueless_by_exception();
    std::variant_size<T>::value;
};

template <typename T>
T element_from_lua(const Value& element, const Value& key) {
    try {
        return from_lua<T>(element);
    } catch (const TypeError& error) {
        throw_in_field(error, key);
    }
}

}  // namespace detail

template <typename T, typename Allocator>
struct Convert<std::vector<T, Allocator>> {
    using Viewed = std::vector<T, Allocator>;
    static Value to_lua(State& state, const std::vector<T, Allocator>& items) {
        const Table table = state.new_table();
        std::int64_t index = 0;
        for (const T& item : items) table.raw_set(++index, item);
        return table;
    }
    static std::vector<T, Allocator> from_lua(const Value& value) {
        const Table table = Convert<Table>::from_lua(value);
        std::vector<T, Allocator> items;
        for (std::int64_t done = 0, length = table.length(); done < length; ++done) {
            const Value key = table.state().make(done + 1);
            items.push_back(detail::element_from_lua<T>(table[key].get(), key));
        }
        return items;
    }
};

/// `std::map`, `std::unordered_map` and their like, without the cost of including them.
template <detail::Map Map>
struct Convert<Map> {
    using Viewed = Map;
    static Value to_lua(State& state, const Map& map) {
        const Table table = state.new_table();
        for (const auto& [key, mapped] : map) table.raw_set(key, mapped);
        return table;
    }
    static Map from_lua(const Value& value) {
        Map map;
        for (const auto& [key, mapped] : Convert<Table>::from_lua(value)) {
            map.insert_or_assign(detail::element_from_lua<typename Map::key_type>(key, key),
                                 detail::element_from_lua<typename Map::mapped_type>(mapped, key));
        }
        return map;
    }
};

template <detail::Array Array>
struct Convert<Array> {
    using Viewed = Array;
    using Item = typename Array::value_type;

    static Value to_lua(State& state, const Array& items) {
        const Table table = state.new_table();
        for (std::size_t index = 0; index < items.size(); ++index) table.raw_set(index + 1, items[index]);
        return table;
    }

    static Array from_lua(const Value& value) {
        const Table table = Convert<Table>::from_lua(value);
        Array items{};
        if (table.length() != static_cast<std::int64_t>(items.size()))
            throw TypeError(std::to_string(items.size()) + " elements expected, got " +
                            std::to_string(table.length()));
        for (std::size_t index = 0; index < items.size(); ++index) {
            const Value key = table.state().make(index + 1);
            items[index] = detail::element_from_lua<Item>(table[key].get(), key);
        }
        return items;
    }
};

template <>
struct Convert<std::monostate> : detail::ConvertNil {
    static std::monostate from_lua(const Value& value) {
        detail::check_type(value, Type::nil);
        return {};
    }
};

/// From Lua, it is the first alternative that fits, as for `Overloads`.
template <detail::Variant Variant>
struct Convert<Variant> {
    static Value to_lua(State& state, const Variant& variant) {
        return std::visit([&](const auto& alternative) { return state.make(alternative); }, variant);
    }

    static Variant from_lua(const Value& value) {
        if (detail::has_state(value)) {
            const detail::ExactConversions exactly(value.state());
            if (std::optional<Variant> variant = first_fit<0>(value)) return std::move(*variant);
        }
        if (std::optional<Variant> variant = first_fit<0>(value)) return std::move(*variant);
        throw TypeError("one of the variant's types", value);
    }

private:
    template <std::size_t index>
    static std::optional<Variant> first_fit(const Value& value) {
        if constexpr (index == std::variant_size_v<Variant>) {
            return std::nullopt;
        } else {
            using Alternative = std::variant_alternative_t<index, Variant>;
            if (!value.is<Alternative>()) return first_fit<index + 1>(value);
            return Variant(std::in_place_index<index>, detail::from_lua<Alternative>(value));
        }
    }
};

}  // namespace luapp
