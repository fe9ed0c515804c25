// Reading and setting metatables.
#include "core/tables/metatable.hpp"

#include "core/tables/table.hpp"

namespace luapp::rt {
namespace {

[[gnu::noinline]] Table* unshare(State& state, Value owner, Table* shared) {
    Table* copy = new_table(state, shared->shape, 0, 0);
    Cursor cursor{};
    for (Value key, value; next_pair(shared, cursor, key, value);) raw_set(state, copy, key, value);
    set_metatable(state, owner, copy);
    return copy;
}

[[gnu::noinline]] void set_type_metatable(State& state, Value value, Table* metatable) {
    state.type_metatables[static_cast<std::size_t>(value.tag)] = metatable;
    if (value.is_boolean()) {
        state.type_metatables[static_cast<std::size_t>(boolean(!value.is_truthy()).tag)] = metatable;
    } else if (value.is_number()) {
        state.type_metatables[static_cast<std::size_t>(value.is_real() ? Tag::integer : Tag::real)] =
            metatable;
    } else if (value.is_string()) {
        note_string_metatable(state);
    }
}

bool may_be_finalised(const State& state, Value value, Table* metatable) {
    if (value.is_table() && !state.dialect.tables_have_len_and_gc()) return false;
    return !handler_in(state, metatable, Event::gc).is_nil() ||
           (metatable != nullptr && state.dialect.finalisers_are_found_late());
}

}  // namespace

Table* exposed_metatable(State& state, Value value) {
    Table* metatable = metatable_of(state, value);
    if (metatable == nullptr || (metatable->flags & Object::shared) == 0) return metatable;
    return unshare(state, value, metatable);
}

void set_metatable(State& state, Value value, Table* metatable) {
    if (!value.is_table() && !value.is_userdata()) return set_type_metatable(state, value, metatable);
    (value.is_table() ? value.table()->metatable : value.userdata()->metatable) = metatable;
    write_barrier(state, value.object());
    if (LUAPP_UNLIKELY(value.object()->flags & Object::watched)) forget_lookups(state);
    if (LUAPP_LIKELY(value.is_table() && (metatable == nullptr || !metatable->may_have(Event::gc)))) return;
    if (may_be_finalised(state, value, metatable)) register_finaliser(state, value.object());
}

const char* described_type(const State& state, Value value) {
    const Value name = value.is_table() || value.is_userdata() ? handler_of(state, value, Event::name) : nil;
    return name.is_string() ? name.string()->data() : type_name(state, value);
}

}  // namespace luapp::rt
