#include "host/views.hpp"

#include <luapp/luapp.hpp>

#include "core/tables/table.hpp"
#include "lib/arguments.hpp"

namespace luapp::detail {
namespace {

constexpr rt::Integer place_key = 1;

/// Nil unless `table` is a view.
rt::Value place_of(rt::Value table) {
    if (!table.is_table() || table.table()->metatable == nullptr) return rt::nil;
    const rt::Value holder = rt::raw_get(table.table()->metatable, place_key);
    const Instance* instance = instance_in(holder);
    return instance != nullptr && instance->record == nullptr && instance->object.holding == Holding::placed
               ? holder
               : rt::nil;
}

Value view_of(Host& host, std::unique_ptr<Place> place);

/// Any call to Lua may move the container, so it is looked for at each step.
class View {
public:
    explicit View(const Table& table)
        : host_(Access::host_of(table)), holder_(Access::wrap(host_, place_of(Access::raw(table)))) {
        if (!holder_) throw TypeError("container", table);
    }

    std::size_t size() const { return kind().size(container()); }

    Value get(const Value& key) const {
        if (kind().copy != nullptr) return kind().copy(container(), key);
        if (kind().find(container(), key) == nullptr) return make_nil(host_.owner());
        auto place = std::make_unique<Place>();
        place->parent = holder_;
        place->key = key;
        place->kind = kind().element_kind;
        return place->kind != nullptr ? view_of(host_, std::move(place))
                                      : make_placed(host_, kind().element_class, std::move(place));
    }

    void set(const Value& key, const Value& value) const {
        if (instance().object.is_const) throw Error("this container is read-only");
        kind().assign(container(), key, value);
    }

    Table contents() const {
        State& state = host_.owner();
        Table table = state.new_table();
        if (kind().keys != nullptr) {
            for (const auto& [position, key] : unchecked<Table>(kind().keys(state, container())))
                table.raw_set(key, get(key));
        } else {
            for (std::size_t index = 1; index <= size(); ++index)
                table.raw_set(index, get(state.make(index)));
        }
        return table;
    }

private:
    const Instance& instance() const { return *instance_in(Access::raw(holder_)); }
    const ContainerKind& kind() const { return *static_cast<const Place*>(instance().object.box)->kind; }

    void* container() const {
        void* const address = address_of(instance());
        if (address == nullptr) throw Error("this container is gone");
        return address;
    }

    Host& host_;
    Value holder_;
};

rt::Results next_entry(rt::Call& call) {
    rt::Value key = rt::argument(call, 2);
    rt::Value value = rt::nil;
    return rt::next_after(call.state, rt::check_table(call, 1), key, value)
               ? rt::results_of(call.state, key, value)
               : rt::nil;
}

Table new_view_events(Host& host) {
    const Value next = host.allocate([&] { return rt::value_of(rt::new_native(host.lua(), next_entry)); });
    Table events = host.owner().new_table();
    events["__index"] = [](const Table& view, const Value& key) { return View(view).get(key); };
    events["__newindex"] = [](const Table& view, const Value& key, const Value& value) {
        View(view).set(key, value);
    };
    events["__len"] = [](const Table& view) { return View(view).size(); };
    events["__pairs"] = [next](const Table& view) { return std::pair(next, View(view).contents()); };
    return events;
}

Value view_of(Host& host, std::unique_ptr<Place> place) {
    if (!host.view_events) host.view_events = new_view_events(host);
    const Table metatable = host.owner().new_table(place_key, make_placed(host, nullptr, std::move(place)));
    for (const auto& [event, handler] : host.view_events) metatable.raw_set(event, handler);
    const Table view = host.owner().new_table();
    view.set_metatable(metatable);
    return view;
}

}  // namespace

Table contents_of(const Table& table) {
    return place_of(Access::raw(table)).is_nil() ? table : View(table).contents();
}

Value make_view(State& state, void* container, const ContainerKind& kind) {
    Host& host = Access::host_of(state);
    auto place = std::make_unique<Place>();
    place->parent = Access::wrap(host, host.lists[host.arguments.base]);
    place->offset = static_cast<char*>(container) -
                    static_cast<char*>(address_of(*instance_in(Access::raw(place->parent))));
    place->kind = &kind;
    return view_of(host, std::move(place));
}

}  // namespace luapp::detail
