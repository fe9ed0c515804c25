// Converting vectors and maps, which are copied to and from tables.
#pragma once

#include <vector>

#include <luapp/host/operations.hpp>

namespace luapp {
namespace detail {

template <typename T>
concept Map = requires(T& map, typename T::key_type key, typename T::mapped_type mapped) {
    map.insert_or_assign(std::move(key), std::move(mapped));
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

}  // namespace luapp
