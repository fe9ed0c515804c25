// What the table library of the classic versions has of its own.
#include <luapp/hidden_integers.hpp>

#include "core/control/attention.hpp"
#include "core/control/error.hpp"
#include "core/tables/table.hpp"
#include "lib/arguments.hpp"
#include "lib/classic/alias.hpp"
#include "lib/libraries.hpp"
#include "lib/natives.hpp"

namespace luapp::rt::classic {
namespace {

Results table_insert(Call& call) {
    State& state = call.state;
    if (call.count() != 3 || state.dialect.table_positions_are_checked()) return rt::table_insert(call);
    Table* table = check_table(call, 1);
    const Integer position = check_integer(call, 2);
    const Integer size = raw_length(table);
    if (position >= 1 && position <= size + 1) return rt::table_insert(call);
    for (Integer index = size; index >= position; --index) {
        attend_if_due(state);
        raw_set(state, table, index + 1, raw_get(table, index));
    }
    raw_set(state, table, position, argument(call, 3));
    return no_results;
}

Results table_remove(Call& call) {
    if (call.state.dialect.table_positions_are_checked()) return rt::table_remove(call);
    const Integer size = raw_length(check_table(call, 1));
    const Integer position = optional_integer(call, 2, size);
    return position >= 1 && position <= size ? rt::table_remove(call) : no_results;
}

constexpr Native base_unpack = rt::table_unpack;

Value table_unpack(State& state, Table* /*library*/) {
    return alias_of(state, state.globals, "unpack", base_unpack);
}

Results table_getn(Call& call) { return integer(raw_length(check_table(call, 1))); }

Results table_setn(Call& call) {
    check_table(call, 1);
    raise_at_caller(call.state, "'setn' is obsolete");
}

Results table_maxn(Call& call) {
    Table* table = check_table(call, 1);
    double greatest = 0;
    Cursor cursor{};
    for (Value key = nil, value = nil; next_pair(table, cursor, key, value);) {
        if (key.is_number()) greatest = std::max(greatest, key.number());
    }
    return narrowed(greatest);
}

/// The first result of the second argument.
Value visit(Call& call, Value key, Value value) {
    std::array pair{key, value};
    return call_yieldable(call.state, argument(call, 2), pair).first();
}

Results table_foreach(Call& call) {
    Table* table = check_table(call, 1);
    check_function(call, 2);
    Value key = nil;
    return with_roots(call.state, {&key, 1}, [&] {
        for (Value value = nil; next_after(call.state, table, key, value);) {
            if (const Value result = visit(call, key, value); !result.is_nil()) return Results{result};
        }
        return no_results;
    });
}

Results table_foreachi(Call& call) {
    Table* table = check_table(call, 1);
    check_function(call, 2);
    for (Integer index = 1, size = raw_length(table); index <= size; ++index) {
        if (const Value result = visit(call, integer(index), raw_get(table, index)); !result.is_nil())
            return result;
    }
    return no_results;
}

}  // namespace

LUAPP_DEFINE_ONE(base_unpack)
LUAPP_DEFINE_ONE(table_insert)
LUAPP_DEFINE_ONE(table_remove)
LUAPP_DEFINE_ONE(table_unpack)
LUAPP_CLASSIC_TABLE_LIBRARY(LUAPP_DEFINE)

}  // namespace luapp::rt::classic
