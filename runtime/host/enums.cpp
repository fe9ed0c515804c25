// Enumerations that have been given names.
#include <luapp/luapp.hpp>

#include "host/errors.hpp"
#include "host/host.hpp"

namespace luapp::detail {

Value define_enum(State& state, const TypeKey& type, std::string_view name, const Table& names) {
    // A copy, which scripts cannot change.
    const Table numbers = state.new_table();
    for (const auto& [key, number] : names) {
        numbers.raw_set(key, number);
        numbers.raw_set(number, number);
    }
    Access::host_of(state).enums.insert_or_assign(&type, EnumRecord{std::string(name), numbers});
    return names;
}

Value checked_enumerator(const Value& value, const TypeKey& type) {
    if (!Access::has_state(value)) return value;
    const Host& host = Access::host_of(value);
    const auto found = host.enums.find(&type);
    if (found == host.enums.end()) return value;
    const EnumRecord& record = found->second;
    if (!may_convert(value, Type::number)) throw TypeError(record.name, value);
    Value number = record.numbers.raw_get(value);
    if (!number) throw TypeError("'" + plain_text(value) + "' is no " + record.name);
    return number;
}

}  // namespace luapp::detail
