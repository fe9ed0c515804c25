// Reading and assigning `object[key]`, with `__index`, `__newindex` and `__usedindex`.
#include <luapp/operations.hpp>
#include <luapp/specialised/tables.hpp>
#include <luapp/specialised/values.hpp>

#include "core/control/call.hpp"
#include "core/control/error.hpp"
#include "core/tables/hash_part.hpp"
#include "core/tables/metatable.hpp"

namespace luapp::rt {
namespace {

unsigned max_chain_length(const State& state) { return state.dialect.index_chains_are_short() ? 100 : 2000; }

[[noreturn]] void raise_long_chain(State& state, Event event) {
    if (state.dialect.words_as_lua52())
        raise_here(state, "loop in %s", event == Event::index ? "gettable" : "settable");
    raise_here(state, "'%s' chain too long; possible loop", key_of(event));
}

LUAPP_INLINE bool holds_value(const Value* place) { return place != nullptr && !place->is_nil(); }

/// Only the first object of a chain is an operand with a name.
[[noreturn]] void raise_not_indexable(State& state, Value object, unsigned step) {
    raise_type_error(state, "index", object, step == 0 ? std::optional{0U} : std::nullopt);
}

/// For an object that does not hold `key` itself. `look_up` reads that key in a table.
template <typename LookUp>
LUAPP_INLINE Value inherit(State& state, Value object, Value key, LookUp look_up) {
    for (unsigned step = 0; step < max_chain_length(state); ++step) {
        const Value handler = handler_of(state, object, Event::index);
        if (LUAPP_LIKELY(handler.is_table())) {
            // A short chain counts the first object too.
            if (state.dialect.index_chains_are_short() && step + 1 == max_chain_length(state)) break;
            const Value found = look_up(handler.table());
            if (!found.is_nil()) return found;
        } else if (handler.is_function()) {
            std::array arguments{object, key};
            return call_handler(state, handler, arguments).first();
        } else if (handler.is_nil()) {
            if (object.is_table()) return nil;
            raise_not_indexable(state, object, step);
        }
        object = handler;
    }
    raise_long_chain(state, Event::index);
}

[[gnu::noinline]] Value inherit_index(State& state, Value object, Value key) {
    return inherit(state, object, key, [&](Table* table) { return raw_get(table, key); });
}

[[gnu::noinline]] Value inherit_field(Frame& frame, const Site& site, Value object, String* key) {
    State& state = state_of(frame);
    if (Table* metatable = metatable_of(state, object)) {
        // The fields of bound objects come this way.
        const Value handler = object.is_userdata() ? handler_in(state, metatable, Event::index) : nil;
        if (handler.is_function()) {
            std::array arguments{object, value_of(key)};
            return call_yieldable(arrive(frame, site), handler, arguments).first();
        }
        Value found = cached(state, metatable, key, SharedCaches{});
        if (found.is_nil())
            found =
                found.bits == known_absent.bits ? nil : find_inherited(state, metatable, key, SharedCaches{});
        if (!found.is_identical_to(needs_handler) && (object.is_table() || !found.is_nil())) return found;
    }
    return inherit(arrive(frame, site), object, value_of(key),
                   [&](Table* table) { return value_at(find_field(table, key)); });
}

/// The handler that takes an assignment to `table`, or nil.
Value assignment_handler(const State& state, Table* table, Value key) {
    if (table->metatable == nullptr) return nil;
    const Value for_absent = handler_in(state, table->metatable, Event::newindex);
    const Value for_present =
        state.dialect.enabled.usedindex ? handler_in(state, table->metatable, Event::usedindex) : nil;
    if (for_absent.is_nil() && for_present.is_nil()) return nil;
    return raw_get(table, key).is_nil() ? for_absent : for_present;
}

[[gnu::noinline]] Value get_other_index(Frame& frame, const Site& site, Value object, Value key) {
    if (object.is_table()) {
        const Value own = raw_get(object.table(), key);
        if (!own.is_nil() || !object.table()->may_handle(Event::index)) return own;
    }
    return inherit_index(arrive(frame, site), object, key);
}

[[gnu::noinline]] Value get_and_cache_global(Frame& frame, const Site& site, Value environment, String* key) {
    if (HashPart* hash = environment.is_table() ? environment.table()->hash : nullptr) {
        if (const HashPart::Entry* entry = find_entry(*hash, value_of(key), key->hash)) {
            key->cached_entry = static_cast<std::uint32_t>(entry - hash->entries());
        }
    }
    return get_field(frame, site, environment, key);
}

}  // namespace

Value get_index(State& state, Value object, Value key) {
    const Value own = object.is_table() ? raw_get(object.table(), key) : nil;
    return !own.is_nil() ? own : inherit_index(state, object, key);
}

void set_index(State& state, Value object, Value key, Value value) {
    for (unsigned step = 0; step < max_chain_length(state); ++step) {
        const Value handler = object.is_table() ? assignment_handler(state, object.table(), key)
                                                : handler_of(state, object, Event::newindex);
        if (handler.is_nil()) {
            if (object.is_table()) return raw_set(state, object.table(), key, value);
            raise_not_indexable(state, object, step);
        }
        if (handler.is_function()) {
            std::array arguments{object, key, value};
            call_handler(state, handler, arguments);
            return;
        }
        object = handler;
    }
    raise_long_chain(state, Event::newindex);
}

Value get_field(Frame& frame, const Site& site, Value object, String* key) {
    if (LUAPP_LIKELY(object.is_table())) {
        const Value* place = find_field(object.table(), key);
        if (holds_value(place)) return load(*place);
        if (object.table()->metatable == nullptr) return nil;
    }
    return inherit_field(frame, site, object, key);
}

Value get_global(Frame& frame, const Site& site, Value environment, String* key) {
    const Value* place =
        LUAPP_LIKELY(environment.is_table()) ? find_cached_global(environment.table(), key) : nullptr;
    return LUAPP_LIKELY(holds_value(place)) ? load(*place)
                                            : get_and_cache_global(frame, site, environment, key);
}

Value get_index(Frame& frame, const Site& site, Value object, Value key) {
    if (LUAPP_LIKELY(object.is_table() && key.is_integer())) {
        Table* table = object.table();
        Value own;
        if (LUAPP_LIKELY(table->array.try_get(key.integer(), own, unboxed::all) && !own.is_nil())) return own;
        if (table->metatable == nullptr)
            return table->hash == nullptr && table->array.is_plain() ? nil : element(table, key.integer());
    } else if (key.is_string() && key.string()->is_short()) {
        return get_field(frame, site, object, key.string());
    }
    return get_other_index(frame, site, object, key);
}

void set_field(Frame& frame, const Site& site, Value object, String* key, Value value) {
    if (LUAPP_LIKELY(object.is_table())) {
        Table* table = object.table();
        Value* place = find_field(table, key);
        if (holds_value(place) || !table->may_handle(Event::newindex)) {
            if (place == nullptr) return add_field(arrive(frame, site), table, key, value);
            return store_field(state_of(frame), table, *place, key, value);
        }
    }
    set_index(arrive(frame, site), object, value_of(key), value);
}

void set_index(Frame& frame, const Site& site, Value object, Value key, Value value) {
    if (LUAPP_UNLIKELY(!object.is_table() || object.table()->may_handle(Event::newindex))) {
        return set_index(arrive(frame, site), object, key, value);
    }
    Table* table = object.table();
    const auto may_append = [table] { return !table->has_hashed_list_keys(); };
    if (key.is_integer() && !value.is_nil() && !(table->needs_barrier && value.is_object()) &&
        table->array.try_set(key.integer(), value, unboxed::all, may_append)) {
        return;
    }
    raw_set(arrive(frame, site), table, key, value);
}

void set_used_index(Frame& frame, const Site& site, Value object, Value key, Value value) {
    set_index(arrive(frame, site), object, key, value);
}

}  // namespace luapp::rt
