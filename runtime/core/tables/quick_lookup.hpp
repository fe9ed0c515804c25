// Indexing by a short string, as far as that needs no call.
#pragma once

#include <luapp/specialised/tables.hpp>

#include "core/state.hpp"

namespace luapp::rt {

/// `object[key]`, or `needs_handler` if that takes more than the object itself and the shared caches.
LUAPP_INLINE Value quick_field(State& state, Value object, const String* key) {
    const Table* metatable = nullptr;
    if (LUAPP_LIKELY(object.is_table())) {
        const Value* place = find_field(object.table(), key);
        if (place != nullptr && !place->is_nil()) return load(*place);
        metatable = object.table()->metatable;
        if (metatable == nullptr) return nil;
    } else if (object.is_string() && is_in_place(state, Builtin::string_methods)) {
        metatable = state.type_metatables[static_cast<std::size_t>(Tag::string)];
    } else {
        return needs_handler;
    }
    const Value known = cached(state, metatable, key, SharedCaches{});
    if (LUAPP_LIKELY(!known.is_nil())) return known;
    return known.bits == known_absent.bits ? nil : needs_handler;
}

LUAPP_INLINE bool is_found(Value value) { return LUAPP_LIKELY(value.tag != needs_handler.tag); }

}  // namespace luapp::rt
