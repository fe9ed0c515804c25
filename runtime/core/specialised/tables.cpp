// The slow paths of `specialised/tables.hpp`, and tables for `specialised/allocation.hpp`.
#include <luapp/specialised/allocation.hpp>
#include <luapp/specialised/tables.hpp>

#include "core/tables/array_storage.hpp"
#include "core/tables/hash_part.hpp"
#include "core/tables/metatable.hpp"
#include "core/tables/quick_lookup.hpp"
#include "core/text/string.hpp"

namespace luapp::rt {
namespace {

/// A longer chain is left to the full operation, which knows when it is a loop.
constexpr unsigned max_followed_chain = 32;

bool holds_value(const Value* place) { return place != nullptr && !place->is_nil(); }

/// Where the chain has the key, `known_absent`, or null if a handler has to be called. `visit(Table*)` sees
/// each metatable; `look_up(Table*)` finds the key.
template <typename Visit, typename LookUp>
LUAPP_INLINE const Value* follow_chain(const State& state, Table* metatable, Visit visit, LookUp look_up) {
    for (unsigned step = 0; step < max_followed_chain; ++step) {
        if (metatable == nullptr) return &known_absent;
        visit(metatable);
        const Value handler = handler_in(state, metatable, Event::index);
        if (!handler.is_table()) return handler.is_nil() ? &known_absent : nullptr;
        const Value* place = look_up(handler.table());
        if (holds_value(place)) return place;
        metatable = handler.table()->metatable;
    }
    return nullptr;
}

Value value_or_handler(const Value* place) {
    if (place == nullptr) return needs_handler;
    return place->is_nil() ? nil : load(*place);
}

void remember_lookup(State& state, LookupCache& cache, const Table* metatable, const String* key,
                     const Value* place) {
    fill_cache(state, cache, metatable, place);
    state.lookup_caches.keys[key->hash % state.lookup_caches.keys.size()] = true;
}

[[gnu::noinline]] const Value* refill(State& state, SharedLookup& lookup, Table* metatable,
                                      const String* key) {
    const auto watch = [](Table* table) { table->flags |= Object::watched; };
    const Value* place = follow_chain(state, metatable, watch, [&](Table* table) {
        watch(table);
        return find_field(table, key);
    });
    if (place == nullptr) place = &needs_handler;
    remember_lookup(state, lookup.cache, metatable, key, place);
    lookup.key = key;
    return place;
}

LUAPP_INLINE const Value* inherited_place(State& state, Table* metatable, const String* key) {
    SharedLookup& lookup = state.lookup_for(metatable, key);
    if (LUAPP_LIKELY(lookup.cache.table == metatable && lookup.key == key)) {
        const Value& place = lookup.cache.place();
        if (LUAPP_LIKELY(!place.is_identical_to(nil))) return &place;
    }
    return refill(state, lookup, metatable, key);
}

LUAPP_INLINE bool needs_assignment_handler(const State& state, Table* table, Value key) {
    return !handler_in(state, table->metatable, Event::newindex).is_nil() && raw_get(table, key).is_nil();
}

Table* shared_metatables(State& state) {
    Table*& table = state.lookup_caches.shared_metatables;
    if (table != nullptr) return table;
    Table* weakness = new_table(state);
    raw_set(state, weakness, "__mode", string_value(state, "kv"));
    table = new_table(state);
    table->metatable = weakness;
    return table;
}

}  // namespace

Value find_own_field(Table* table, const String* key) { return value_at(find_field(table, key)); }

Value find_keyed(Table* table, String* key) {
    // In a smaller one the search is quick, and a constant may be the name of a global.
    constexpr std::uint32_t least_remembered = 128;
    if (const Value* place = find_cached_global(table, key)) return load(*place);
    if (!key->is_short()) return raw_get(table, value_of(key));
    const bool is_remembered =
        table->hash != nullptr && (key->mark != all_epochs || table->hash->used >= least_remembered);
    return is_remembered ? find_global(table, key) : value_at(find_field(table, key));
}

Value find_global(Table* table, String* key) {
    HashPart::Entry* entry =
        table->hash != nullptr ? find_entry(*table->hash, value_of(key), key->hash) : nullptr;
    if (entry == nullptr) return value_at(find_slot(table, key));
    key->cached_entry = static_cast<std::uint32_t>(entry - table->hash->entries());
    return load(entry->value);
}

Value find_inherited(Context& context, Table* metatable, const String* key, SharedCaches /*caches*/) {
    return metatable != nullptr ? value_or_handler(inherited_place(state_of(context), metatable, key)) : nil;
}

Value find_inherited(Context& context, Table* metatable, const String* key, LookupCache& cache) {
    if (metatable == nullptr) return nil;
    const Value* place = inherited_place(state_of(context), metatable, key);
    remember_lookup(state_of(context), cache, metatable, key, place);
    return value_or_handler(place);
}

Value find_method(Context& context, Table* table, const String* key, SharedCaches /*caches*/) {
    return any_field(context, value_of(table), key);
}

Value find_method(Context& context, Table* table, const String* key, LookupCache& cache) {
    const Value* own = find_field(table, key);
    return holds_value(own) ? load(*own) : find_inherited(context, table->metatable, key, cache);
}

bool inherits_nil(Context& context, Table* metatable, const String* key, SharedCaches /*caches*/) {
    return metatable == nullptr || inherited_place(state_of(context), metatable, key) == &known_absent;
}

bool inherits_nil(Context& context, Table* metatable, const String* key, LookupCache& cache) {
    if (!inherits_nil(context, metatable, key, SharedCaches{})) return false;
    if (metatable != nullptr) remember_lookup(state_of(context), cache, metatable, key, &known_absent);
    return true;
}

Value find_inherited_value(Context& context, Table* metatable, Value key) {
    if (!metatable->may_have(Event::index)) return nil;
    if (key.is_string() && key.string()->is_short())
        return find_inherited(context, metatable, key.string(), SharedCaches{});
    Value found;
    const auto look_up = [&](Table* table) { return &(found = raw_get(table, key)); };
    return value_or_handler(follow_chain(
        state_of(context), metatable, [](Table*) {}, look_up));
}

namespace {

[[gnu::noinline]] Value any_field_slowly(State& state, Value object, const String* key) {
    if (LUAPP_LIKELY(object.is_table())) {
        const Value* own = find_field(object.table(), key);
        if (holds_value(own)) return load(*own);
        Table* const metatable = object.table()->metatable;
        return metatable != nullptr ? value_or_handler(inherited_place(state, metatable, key)) : nil;
    }
    // What is not a table may have no `__index` at all, which is an error.
    Table* const metatable = metatable_of(state, object);
    const Value* place = metatable != nullptr ? inherited_place(state, metatable, key) : nullptr;
    if (object.is_string() && is_in_place(state, Builtin::string_methods)) return value_or_handler(place);
    return holds_value(place) ? load(*place) : needs_handler;
}

}  // namespace

Value any_field(Context& context, Value object, const String* key) {
    const Value found = quick_field(state_of(context), object, key);
    return is_found(found) ? found : any_field_slowly(state_of(context), object, key);
}

namespace {

[[gnu::noinline]] bool try_set_field_slowly(State& state, Table* table, String* key, Value value,
                                            Value* place) {
    state.frame = nullptr;
    if (!holds_value(place) && !handler_in(state, table->metatable, Event::newindex).is_nil()) return false;
    place != nullptr ? store_field(state, table, *place, key, value) : add_field(state, table, key, value);
    return true;
}

[[gnu::noinline]] bool try_set_other_value(State& state, Table* table, Value key, Value value) {
    if (needs_assignment_handler(state, table, key)) return false;
    return try_raw_set(state, table, key, value);
}

}  // namespace

bool try_set_any_field(Context& context, Table* table, String* key, Value value) {
    Value* place = find_cached_global(table, key);
    if (place == nullptr) place = find_field(table, key);
    if (!holds_value(place) || is_watched(table) || (table->needs_barrier && value.is_object()))
        return try_set_field_slowly(state_of(context), table, key, value, place);
    store(*place, value);
    return true;
}

void give_any_field(Context& context, Table* table, String* key, Value value) {
    raw_set_field(detached_state(context), table, key, value);
}

bool try_set_uncached_global(Context& context, Table* table, String* key, Value value) {
    find_global(table, key);  // For the cache, as the program may never read it here.
    return try_set_any_field(context, table, key, value);
}

bool try_set_value(Context& context, Table* table, Value key, Value value) {
    if (key.is_string() && key.string()->is_short())
        return try_set_any_field(context, table, key.string(), value);
    return key.is_integer() ? try_set_element(context, table, key.integer(), value, unboxed::none)
                            : try_set_other_value(state_of(context), table, key, value);
}

bool try_set_any_element(Context& context, Table* table, Integer key, Value value) {
    State& state = detached_state(context);
    if (needs_assignment_handler(state, table, integer(key))) return false;
    raw_set(state, table, key, value);
    return true;
}

bool try_raw_set(Context& context, Table* table, Value key, Value value) {
    if (key.is_nil() || (key.is_real() && __builtin_isnan(key.real()))) return false;
    raw_set(detached_state(context), table, key, value);
    return true;
}

Integer size_after_packing(Context& context, Table* table, ArrayForm form) {
    // Each call pays for looking at this many elements, so a list that is mixed for good costs constant time.
    constexpr std::size_t credit = 8;
    State& state = detached_state(context);
    const ArrayStorage array{table};
    state.packing_debt -= std::min(state.packing_debt, credit);
    if (state.packing_debt != 0) return 0;
    state.packing_debt = array.size();
    array.pack(state);
    return table->array.is(form) ? table->array.size_in_header() : 0;
}

Value pop_any(Table* table) { return ArrayStorage{table}.pop(); }

void give_room(Context& context, Table* table, Integer list_size, Integer other_keys) {
    reserve(detached_state(context), table, to_size(list_size), to_size(other_keys));
}

Table* find_shared_metatable(Context& context, const Shape* shape, Table* index, LookupCache& cache) {
    State& state = detached_state(context);
    Table* known = shared_metatables(state);
    Table* metatable = raw_get(known, value_of(index)).table();
    if (metatable == nullptr) {
        metatable = make_table(state, shape, nullptr, value_of(index));
        metatable->flags |= Object::shared;
        raw_set(state, known, value_of(index), value_of(metatable));
    }
    fill_cache(state, cache, index, metatable);
    return metatable;
}

}  // namespace luapp::rt
