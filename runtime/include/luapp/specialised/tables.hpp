// What specialised code does with tables. Nothing here runs Lua code or collects.
#pragma once

#include <luapp/specialised/numbers.hpp>
#include <luapp/specialised/values.hpp>

namespace luapp::rt {

LUAPP_INLINE bool has_shape(const Table* table, const Shape* shape) { return table->shape == shape; }
LUAPP_INLINE Table* metatable(const Table* table) { return table->metatable; }
/// `metatable` may be null.
LUAPP_INLINE bool lacks_event(const Table* metatable, Event event) {
    return metatable == nullptr || !metatable->may_have(event);
}
LUAPP_INLINE Integer array_length(const Table* table) { return table->array.length(); }

// A table's own fields. The keys are short.

[[gnu::pure]] Value find_own_field(Table* table, const String* key);
Value find_global(Table* table, String* key);

LUAPP_INLINE Value slot(Table* table, Integer index) { return load(table->slots()[index]); }

/// For a key that is probably in that slot, which is below `Shape::min_readable_keys`.
LUAPP_INLINE Value field_in_slot(Table* table, const String* key, Integer index) {
    return LUAPP_LIKELY(table->shape->keys[index + 1] == key) ? slot(table, index)
                                                              : find_own_field(table, key);
}

LUAPP_INLINE Value own_field(Table* table, const String* key) {
    const std::size_t position = table->shape->positions[key->field_code];
    if (LUAPP_LIKELY(table->shape->keys[position] == key)) return load(table->slots()[position - 1]);
    return position == 0 && table->hash == nullptr ? nil : find_own_field(table, key);
}

/// For a key that the table's shape lacks.
LUAPP_INLINE Value hashed_field(Table* table, const String* key) {
    return LUAPP_LIKELY(table->hash == nullptr) ? nil : find_own_field(table, key);
}

/// For a key that the table probably lacks.
LUAPP_INLINE Value unlikely_field(Table* table, const String* key) {
    const std::uintptr_t places =
        table->shape->positions[key->field_code] | reinterpret_cast<std::uintptr_t>(table->hash);
    return LUAPP_LIKELY(places == 0) ? nil : find_own_field(table, key);
}

LUAPP_INLINE Value global_field(Table* table, String* key) {
    const Value* place = find_cached_global(table, key);
    return LUAPP_LIKELY(place != nullptr) ? load(*place) : find_global(table, key);
}

// A table's own values under computed keys.

/// Nil beyond the length.
LUAPP_INLINE Value array_element(Table* table, Integer key) {
    return key <= array_length(table) ? element(table, key) : nil;
}

/// For a string, which remembers where a large table has it.
[[gnu::pure]] Value find_keyed(Table* table, String* key);

LUAPP_INLINE Value own_value(Table* table, Value key) {
    if (key.is_integer() && table->array.has_boxed(key.integer())) return table->array.boxed(key.integer());
    return key.is_string() ? find_keyed(table, key.string()) : raw_get(table, key);
}

LUAPP_INLINE Value element_of_number(Table* table, Number key, UnboxedSet expected) {
    return LUAPP_LIKELY(is_integral(key)) ? element(table, whole_part(key), expected)
                                          : raw_get(table, real(key.real));
}

// Unboxed lists, for code that has checked their form and their size.

/// A list that began with integers may hold only floats by now.
[[gnu::cold]] Integer size_after_packing(Context& context, Table* table, ArrayForm form);

/// Zero unless it has that form.
LUAPP_INLINE Integer unboxed_size(Context& context, Table* table, Integer wanted) {
    const auto form = static_cast<ArrayForm>(wanted);
    if (LUAPP_LIKELY(table->array.is(form))) return table->array.size_in_header();
    return table->array.has_boxed(min_unboxed_capacity) ? size_after_packing(context, table, form) : 0;
}
LUAPP_INLINE void* unboxed_block(const Table* table) { return table->array.first_element(); }
LUAPP_INLINE bool is_within(Integer key, Integer size) { return bits_of(key) - 1 < bits_of(size); }

/// The last count, up to `last`, for which a key that rises with the counter is still within the size.
LUAPP_INLINE Integer last_within(Integer last, Integer counter, Integer key, Integer size) {
    return bits_of(last) - bits_of(counter) <= bits_of(size - key) ? last : add(counter, size - key);
}

LUAPP_INLINE Integer integer_at(void* block, Integer key) { return static_cast<Integer*>(block)[key - 1]; }
LUAPP_INLINE double real_at(void* block, Integer key) { return static_cast<double*>(block)[key - 1]; }
LUAPP_INLINE Value truth_at(void* block, Integer key) {
    return {0, static_cast<Tag>(static_cast<TagByte*>(block)[key - 1])};
}
LUAPP_INLINE void set_integer_at(void* block, Integer key, Integer value) {
    static_cast<Integer*>(block)[key - 1] = value;
}
LUAPP_INLINE void set_real_at(void* block, Integer key, double value) {
    static_cast<double*>(block)[key - 1] = value;
}
LUAPP_INLINE void set_truth_at(void* block, Integer key, bool value) {
    static_cast<TagByte*>(block)[key - 1] = static_cast<TagByte>(boolean(value).tag);
}

// Inheritance. Each of these may give `needs_handler`.

/// Whether what a table itself holds is the result of indexing it.
LUAPP_INLINE bool is_final(Value own, const Table* metatable) {
    return !own.is_nil() || metatable == nullptr;
}

/// Stands for the caches that all sites share, which suit a site that sees many metatables.
struct SharedCaches {};

Value find_inherited(Context& context, Table* metatable, const String* key, SharedCaches caches);
Value find_inherited(Context& context, Table* metatable, const String* key, LookupCache& cache);
Value find_inherited_value(Context& context, Table* metatable, Value key);
/// `object[key]` for an object of any type.
Value any_field(Context& context, Value object, const String* key);

/// The same, for where it is worth more code.
LUAPP_INLINE Value slot_or_any_field(Context& context, Value object, const String* key) {
    if (LUAPP_LIKELY(object.is_table())) {
        const Shape& shape = *object.table()->shape;
        const std::size_t position = shape.positions[key->field_code];
        if (shape.keys[position] == key && !object.table()->slots()[position - 1].is_nil())
            return load(object.table()->slots()[position - 1]);
    }
    return any_field(context, object, key);
}

LUAPP_INLINE LookupCache& cache_at(PoolConstant* constant) {
    return *reinterpret_cast<LookupCache*>(constant);
}

/// Nil if the cache knows nothing.
LUAPP_INLINE Value cached(Context& /*context*/, const Table* metatable, const String* /*key*/,
                          const LookupCache& cache) {
    return LUAPP_LIKELY(cache.table == metatable) ? load(cache.place()) : nil;
}

LUAPP_INLINE Value cached(Context& context, const Table* metatable, const String* key,
                          SharedCaches /*caches*/) {
    const SharedLookup& lookup = context.lookup_for(metatable, key);
    return LUAPP_LIKELY(lookup.cache.table == metatable && lookup.key == key) ? load(lookup.cache.place())
                                                                              : nil;
}

template <typename Cache>
LUAPP_INLINE Value or_inherited(Context& context, Value own, const String* key, Table* metatable,
                                Cache&& cache) {
    if (LUAPP_LIKELY(!own.is_nil()) || metatable == nullptr) return own;
    const Value known = cached(context, metatable, key, cache);
    if (!known.is_nil()) return known;
    return LUAPP_LIKELY(known.bits == known_absent.bits) ? nil
                                                         : find_inherited(context, metatable, key, cache);
}

/// The same for a field that is probably inherited.
template <typename Cache>
LUAPP_INLINE Value or_method(Context& context, Value own, const String* key, Table* metatable,
                             Cache&& cache) {
    if (LUAPP_UNLIKELY(!own.is_nil())) return own;
    const Value known = cached(context, metatable, key, cache);
    return LUAPP_LIKELY(!known.is_nil()) ? known : find_inherited(context, metatable, key, cache);
}

[[gnu::cold]] Value find_method(Context& context, Table* table, const String* key, LookupCache& cache);
Value find_method(Context& context, Table* table, const String* key, SharedCaches caches);

/// `table[key]` for a key that the shape lacks, and that is probably an inherited function.
template <typename Cache>
LUAPP_INLINE Value method_without_slot(Context& context, Table* table, const String* key, Cache&& cache) {
    if (LUAPP_LIKELY(table->hash == nullptr)) {
        const Value known = cached(context, table->metatable, key, cache);
        if (LUAPP_LIKELY(known.is_function())) return known;
    }
    return find_method(context, table, key, cache);
}

[[gnu::cold]] bool inherits_nil(Context& context, Table* metatable, const String* key, LookupCache& cache);
bool inherits_nil(Context& context, Table* metatable, const String* key, SharedCaches caches);

/// Whether `own` is the result of indexing, be it nil. The cache is filled only for chains that lack the key.
LUAPP_INLINE bool hides_nothing(Context& context, Value own, const String* key, Table* metatable,
                                LookupCache& cache) {
    return !own.is_nil() || LUAPP_LIKELY(cache.table == metatable) ||
           inherits_nil(context, metatable, key, cache);
}

LUAPP_INLINE bool hides_nothing(Context& context, Value own, const String* key, Table* metatable,
                                SharedCaches caches) {
    return !own.is_nil() || inherits_nil(context, metatable, key, caches);
}

LUAPP_INLINE Value or_inherited_value(Context& context, Value own, Value key, Table* metatable) {
    return LUAPP_LIKELY(!own.is_nil() || metatable == nullptr)
               ? own
               : find_inherited_value(context, metatable, key);
}

// Stores.

LUAPP_INLINE bool is_watched(const Table* table) { return (table->flags & Object::watched) != 0; }

/// Whether a place that holds `old` can be assigned with no more ado.
LUAPP_INLINE bool accepts_store(const Table* table, Value old) {
    return !old.is_nil() || (!is_watched(table) && !table->may_handle(Event::newindex));
}

LUAPP_INLINE void set_slot(Table* table, const String* /*key*/, Integer index, Value value) {
    store(table->slots()[index], value);
}

// These return false, and have done nothing, if the store needs a metamethod or is an error.

bool try_set_value(Context& context, Table* table, Value key, Value value);
bool try_set_any_element(Context& context, Table* table, Integer key, Value value);
bool try_raw_set(Context& context, Table* table, Value key, Value value);
bool try_set_any_field(Context& context, Table* table, String* key, Value value);
bool try_set_uncached_global(Context& context, Table* table, String* key, Value value);

LUAPP_INLINE bool try_set_slot(Context& context, Table* table, String* key, Integer index, Value value) {
    Value& place = table->slots()[index];
    const bool is_plain = !place.is_nil() || !table->may_handle(Event::newindex);
    // Caches point at the place, so only a new key can outdate them.
    if (LUAPP_UNLIKELY(!is_plain || (is_watched(table) && (place.is_nil() || key->names_builtin)))) {
        return try_set_any_field(context, table, key, value);
    }
    store(place, value);
    write_barrier(context, table, value);
    return true;
}

LUAPP_INLINE bool try_set_field(Context& context, Table* table, String* key, Value value) {
    const std::size_t position = table->shape->positions[key->field_code];
    if (LUAPP_UNLIKELY(table->shape->keys[position] != key))
        return try_set_any_field(context, table, key, value);
    return try_set_slot(context, table, key, static_cast<Integer>(position) - 1, value);
}

/// For a table fresh from `make_learnt_table`.
void give_any_field(Context& context, Table* table, String* key, Value value);

LUAPP_INLINE void give_field(Context& context, Table* table, String* key, Value value) {
    const std::size_t position = table->shape->positions[key->field_code];
    if (LUAPP_UNLIKELY(table->shape->keys[position] != key))
        return give_any_field(context, table, key, value);
    store(table->slots()[position - 1], value);
}

LUAPP_INLINE void give_slot(Table* table, Integer index, Value value) { store(table->slots()[index], value); }

LUAPP_INLINE bool try_set_global(Context& context, Table* table, String* key, Value value) {
    Value* place = find_cached_global(table, key);
    if (LUAPP_UNLIKELY(place == nullptr || place->is_nil() || key->names_builtin))
        return try_set_uncached_global(context, table, key, value);
    store(*place, value);
    write_barrier(context, table, value);
    return true;
}

LUAPP_INLINE bool try_set_element(Context& context, Table* table, Integer key, Value value,
                                  UnboxedSet expected) {
    if (LUAPP_LIKELY(!value.is_nil() && !table->may_handle(Event::newindex) &&
                     try_store_element(context, table, key, value, expected))) {
        return true;
    }
    return try_set_any_element(context, table, key, value);
}

LUAPP_INLINE bool try_set_element_of_number(Context& context, Table* table, Number key, Value value,
                                            UnboxedSet expected) {
    if (LUAPP_UNLIKELY(!is_integral(key))) return try_set_value(context, table, real(key.real), value);
    return try_set_element(context, table, whole_part(key), value, expected);
}

/// Whether `table.remove` without a position is just `pop`.
LUAPP_INLINE bool can_pop(Table* table) {
    if (LUAPP_LIKELY(array_length(table) > 0)) return !table->may_handle(Event::len);
    return table->metatable == nullptr &&
           ((table->hash == nullptr && table->array.is_plain()) || find_element(table, 0).is_nil());
}

Value pop_any(Table* table);

LUAPP_INLINE Value pop(Table* table) {
    if (LUAPP_UNLIKELY(!table->array.is_plain())) return pop_any(table);
    table->flags |= Object::sized;
    return table->array.pop_plain();
}

// Metatables.

/// Whether the collector has no need to hear of a table that gets it.
LUAPP_INLINE bool is_plain_metatable(const Table* metatable) {
    return (metatable->events & (set_of(Event::gc) | set_of(Event::mode))) == 0;
}

LUAPP_INLINE bool can_replace_metatable(const Table* table) {
    return !is_watched(table) && !table->may_handle(Event::metatable);
}

LUAPP_INLINE void replace_metatable(Context& context, Table* table, Table* metatable) {
    table->metatable = metatable;
    write_barrier(context, table);
}

/// Whether `getmetatable` gives `metatable`, which may be null, as it is.
LUAPP_INLINE bool is_exposed(const Table* metatable) {
    return metatable == nullptr ||
           ((metatable->flags & Object::shared) == 0 && !metatable->may_have(Event::metatable));
}

// Traversal. A position is a `Cursor`; the pair that it has just passed is the current one.
// Its upper half says which part it is in, so it stays valid when the array part shrinks.

inline constexpr Integer first_slot_position = Integer{1} << 32;
inline constexpr Integer first_entry_position = Integer{2} << 32;

[[gnu::pure]] Integer find_next_position(Table* table, Integer position);
[[gnu::pure]] Integer key_in_array(Table* table, Integer position);
[[gnu::pure]] Value value_in_array(Table* table, Integer position);

/// Zero at the end.
LUAPP_INLINE Integer next_position(Table* table, Integer position) {
    if (table->array.has_boxed(position + 1)) {
        if (LUAPP_LIKELY(!table->array.boxed(position + 1).is_nil())) return position + 1;
    } else if (position >= first_entry_position) {
        const Integer index = position - first_entry_position;
        if (index < table->hash->used && !table->hash->entries()[index].value.is_nil()) return position + 1;
    }
    return find_next_position(table, position);
}

LUAPP_INLINE Value current_key(Table* table, Integer position) {
    if (table->array.has_boxed(position)) return integer(position);
    if (position < first_slot_position) return integer(key_in_array(table, position));
    if (position < first_entry_position) return value_of(table->shape->keys[position - first_slot_position]);
    return table->hash->entries()[position - first_entry_position - 1].key();
}

LUAPP_INLINE Value current_value(Table* table, Integer position) {
    if (table->array.has_boxed(position)) return table->array.boxed(position);
    if (position < first_slot_position) return value_in_array(table, position);
    if (position < first_entry_position) return slot(table, position - first_slot_position - 1);
    return load(table->hash->entries()[position - first_entry_position - 1].value);
}

}  // namespace luapp::rt
