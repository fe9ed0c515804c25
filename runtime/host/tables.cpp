// Reading, writing and going through tables.
#include <luapp/host/operations.hpp>

#include "core/tables/metatable.hpp"
#include "core/tables/table.hpp"
#include "host/host.hpp"
#include "host/views.hpp"

namespace luapp {
namespace {

using detail::Access;
using detail::Host;

rt::Table* table_in(const Value& value) {
    detail::check_type(value, Type::table);
    return Access::raw(value).table();
}

}  // namespace

Value detail::raw_get(const Value& table, const Value& key) {
    Host& host = Access::host_of(table);
    return Access::wrap(host, rt::raw_get(table_in(table), Access::raw_for(host, key)));
}

void detail::raw_set(const Value& table, const Value& key, const Value& value) {
    Host& host = Access::host_of(table);
    rt::Table* const target = table_in(table);
    const rt::Value raw_key = Access::raw_for(host, key);
    const rt::Value raw_value = Access::raw_for(host, value);
    host.allocate([&] {
        rt::raw_set(host.lua(), target, raw_key, raw_value);
        return rt::nil;
    });
}

Value Field::get() const {
    Host& host = Access::host_of(object_);
    const rt::Value object = Access::raw(object_);
    const rt::Value key = Access::raw_for(host, key_);
    if (object.is_table()) {
        const rt::Value own = rt::raw_get(object.table(), key);
        if (!own.is_nil() || object.table()->metatable == nullptr) return Access::wrap(host, own);
    }
    return host.evaluate([&] { return rt::get_index(host.lua(), object, key); });
}

void Field::set(const Value& value) const {
    const rt::Value object = Access::raw(object_);
    Host& host = Access::host_of(object_);
    const rt::Value key = Access::raw_for(host, key_);
    const rt::Value raw = Access::raw_for(host, value);
    if (object.is_table() && object.table()->metatable == nullptr) {
        rt::Value* const place = key.is_string() && key.string()->is_short()
                                     ? rt::find_field(object.table(), key.string())
                                     : nullptr;
        // Replacing a field cannot fail.
        return place != nullptr && !place->is_nil()
                   ? rt::store_field(host.lua(), object.table(), *place, key.string(), raw)
                   : detail::raw_set(object_, key_, value);
    }
    host.run([&] { rt::set_index(host.lua(), object, key, raw); });
}

Table Table::metatable() const {
    Host& host = Access::host_of(*this);
    rt::Table* const table = table_in(*this);
    return detail::unchecked<Table>(host.allocate([&] {
        const rt::Table* exposed = rt::exposed_metatable(host.lua(), rt::value_of(table));
        return exposed != nullptr ? rt::value_of(exposed) : rt::nil;
    }));
}

void Table::set_metatable(const Table& metatable) const {
    Host& host = Access::host_of(*this);
    rt::Table* const table = table_in(*this);
    rt::Table* const raw = Access::raw_for(host, metatable).is_nil() ? nullptr : table_in(metatable);
    host.run([&] { rt::set_metatable(host.lua(), rt::value_of(table), raw); });
}

Table::Iterator Table::begin() const {
    Iterator first;
    first.table_ = detail::contents_of(*this);
    return ++first;
}

Table::Iterator& Table::Iterator::operator++() {
    Host& host = Access::host_of(table_);
    auto cursor = static_cast<rt::Cursor>(cursor_);
    rt::Value key = rt::nil;
    rt::Value value = rt::nil;
    rt::next_pair(table_in(table_), cursor, key, value);
    cursor_ = static_cast<std::int64_t>(cursor);
    entry_ = {Access::wrap(host, key), Access::wrap(host, value)};
    return *this;
}

}  // namespace luapp
