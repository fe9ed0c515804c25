// How specialised code makes objects: whole, and without collecting.
#pragma once

#include <luapp/context.hpp>

namespace luapp::rt {

template <typename... Values>
LUAPP_INLINE void store_all([[maybe_unused]] Value* place, Values... values) {
    (store(*place++, values), ...);
}

template <typename... Values>
LUAPP_INLINE Table* make_table(Context& context, const Shape* shape, Table* metatable, Values... slots) {
    auto* table =
        allocate_object<Table>(context, Kind::table, sizeof(Table) + sizeof...(Values) * sizeof(Value));
    table->initialise(shape, metatable);
    store_all(table->slots(), slots...);
    return table;
}

/// For a table fresh from `make_table`.
template <typename... Values>
LUAPP_INLINE void give_list(Context& context, Table* table, Values... elements) {
    constexpr std::uint32_t size = sizeof...(Values);
    static_assert(sizeof...(Values) * sizeof(Value) <= max_exact_size);
    auto* array = static_cast<Value*>(allocate_exact(context, size * sizeof(Value)));
    store_all(array, elements...);
    table->array.assign(array, size);
    table->flags |= Object::sized;
}

/// For a table fresh from `make_table`.
void give_room(Context& context, Table* table, Integer list_size, Integer other_keys);

template <typename... Values>
LUAPP_INLINE Function* make_closure(Context& context, const Function* parent, const Prototype& prototype,
                                    Values... upvalues) {
    auto* closure = allocate_object<Function>(context, Kind::function,
                                              sizeof(Function) + sizeof...(Values) * sizeof(Value));
    closure->is_native = false;
    closure->builtin = Builtin::none;
    closure->upvalue_count = sizeof...(Values);
    closure->entry = prototype.entry;
    closure->prototype = &prototype;
    closure->pool = parent->pool;
    store_all(closure->upvalues(), upvalues...);
    return closure;
}

LUAPP_INLINE void capture_itself(Function* closure, Integer index) {
    store(closure->upvalues()[index], value_of(closure));
}

LUAPP_INLINE Cell* make_cell(Context& context, Value value) {
    auto* cell = allocate_object<Cell>(context, Kind::cell, sizeof(Cell));
    store(cell->value, value);
    return cell;
}

Table* find_shared_metatable(Context& context, const Shape* shape, Table* index, LookupCache& cache);

/// Stands for a new `{__index = index}` that nothing else refers to: see `Object::shared`.
LUAPP_INLINE Table* shared_metatable(Context& context, const Shape* shape, Table* index, LookupCache& cache) {
    if (LUAPP_UNLIKELY(cache.table != index)) return find_shared_metatable(context, shape, index, cache);
    return __builtin_bit_cast(Table*, &cache.place());
}

/// Stands for allocations that were optimised away, as the program may be waiting for a collection.
LUAPP_INLINE void tick(Context& context) {
    if (LUAPP_UNLIKELY(--context.ticks_left < 0)) context.stack_limit = wants_attention;
}

}  // namespace luapp::rt
