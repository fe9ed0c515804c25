// What scripts can do with a container that is a field of an object.
#pragma once

#include <algorithm>

#include <luapp/host/containers.hpp>

namespace luapp::detail {

/// Not a view of characters, which would outlive them.
template <typename Member>
concept AssignableFromLua = std::is_copy_assignable_v<Member> && requires(const Value& value) {
    requires std::same_as<std::remove_cvref_t<decltype(Convert<Member>::from_lua(value))>, Member>;
};

template <typename T>
concept Viewable = std::same_as<T, typename Convert<T>::Viewed>;

template <typename Container>
struct SequenceAccess {
    using Item = typename Container::value_type;

    /// From 1; zero for a key that is no integer.
    static std::size_t position_of(const Value& key) {
        return type_of(key) == Type::number && key.is<std::int64_t>()
                   ? static_cast<std::size_t>(
                         std::clamp<std::int64_t>(key.as<std::int64_t>(), 0, PTRDIFF_MAX))
                   : 0;
    }

    static auto find(Container& items, const Value& key) {
        const std::size_t index = position_of(key) - 1;
        return index < items.size() ? items.begin() + static_cast<std::ptrdiff_t>(index) : items.end();
    }

    static decltype(auto) item_at(auto place) { return *place; }

    /// As with a list, one past the last element appends, and nil for the last one removes it.
    static void assign(Container& items, const Value& key, const Value& value) {
        const std::size_t position = position_of(key);
        if constexpr (!Array<Container>) {
            if (type_of(value) == Type::nil && position != 0 && position >= items.size())
                return position == items.size() ? items.pop_back() : void();
        }
        Item item = element_from_lua<Item>(value, key);
        if constexpr (!Array<Container>) {
            if (position == items.size() + 1) return items.push_back(std::move(item));
        }
        if (position - 1 >= items.size()) throw Error("index " + key.to_string() + " is out of range");
        items[position - 1] = std::move(item);
    }
};

template <typename Container>
struct MapAccess {
    using Key = typename Container::key_type;
    using Item = typename Container::mapped_type;

    static auto find(Container& items, const Value& key) {
        return key.is<Key>() ? items.find(key.as<Key>()) : items.end();
    }
    static Item& item_at(auto place) { return place->second; }

    static void assign(Container& items, const Value& key, const Value& value) {
        Key own_key = element_from_lua<Key>(key, key);
        if (type_of(value) == Type::nil) return void(items.erase(own_key));
        items.insert_or_assign(std::move(own_key), element_from_lua<Item>(value, key));
    }
};

template <Viewable Container>
const ContainerKind& kind_of();

template <Viewable Container>
ContainerKind describe_container() {
    using Way = std::conditional_t<Map<Container>, MapAccess<Container>, SequenceAccess<Container>>;
    using Item = typename Way::Item;
    ContainerKind kind{};
    kind.size = [](const void* items) -> std::size_t { return static_cast<const Container*>(items)->size(); };
    if constexpr (Userdata<Item>) kind.element_class = &key_of<Item>;
    if constexpr (Viewable<Item>) kind.element_kind = &kind_of<Item>();
    if constexpr (Userdata<Item> || Viewable<Item>) {
        kind.find = [](void* address, const Value& key) -> void* {
            Container& items = *static_cast<Container*>(address);
            const auto place = Way::find(items, key);
            return place != items.end() ? std::addressof(Way::item_at(place)) : nullptr;
        };
    } else {
        kind.copy = [](void* address, const Value& key) {
            Container& items = *static_cast<Container*>(address);
            const auto place = Way::find(items, key);
            return place != items.end() ? key.state().make(static_cast<const Item&>(Way::item_at(place)))
                                        : make_nil(key.state());
        };
    }
    kind.assign = []([[maybe_unused]] void* items, [[maybe_unused]] const Value& key,
                     [[maybe_unused]] const Value& value) {
        if constexpr (AssignableFromLua<Item>) {
            Way::assign(*static_cast<Container*>(items), key, value);
        } else {
            throw Error("this container is read-only");
        }
    };
    if constexpr (Map<Container>) {
        kind.keys = [](State& state, const void* items) -> Value {
            const Table keys = state.new_table();
            std::int64_t count = 0;
            for (const auto& entry : *static_cast<const Container*>(items))
                keys.raw_set(++count, entry.first);
            return keys;
        };
    }
    return kind;
}

template <Viewable Container>
const ContainerKind& kind_of() {
    static const ContainerKind kind = describe_container<Container>();
    return kind;
}

}  // namespace luapp::detail
