// Bringing compiled modules into a state.
#pragma once

#include <luapp/specialised/allocation.hpp>

#include "core/state.hpp"

namespace luapp::rt {

/// The caller fills in the upvalues.
LUAPP_INLINE Function* allocate_closure(State& state, Pool* pool, const Prototype& prototype) {
    const std::size_t size = sizeof(Function) + prototype.upvalue_count * sizeof(Value);
    auto* closure = allocate_object<Function>(state, Kind::function, size);
    if (LUAPP_UNLIKELY(pool->owner != nullptr)) closure->flags |= Object::evaluated;
    closure->is_native = false;
    closure->builtin = Builtin::none;
    closure->upvalue_count = prototype.upvalue_count;
    closure->entry = prototype.entry;
    closure->prototype = &prototype;
    closure->pool = pool;
    return closure;
}

/// A closure of `prototype` whose upvalues are nil, in fresh cells where they have cells.
Function* new_blank_closure(State& state, Pool* pool, const Prototype& prototype);

/// The constants of `image` under that chunk name, made on first use.
Pool* pool_for(State& state, const ModuleImage& image, String* chunk_name, bool is_stripped = false);

/// A new closure of the module's main function, with `environment` as its `_ENV`.
Function* instantiate(State& state, const ModuleImage& image, String* chunk_name, Value environment);
/// For a chunk that has just been loaded.
void set_environment(State& state, Function* chunk, Value environment);

/// Where upvalue `index` of any function keeps its value: in a cell, if it has one.
Value& upvalue_place(Function* function, std::size_t index);
/// Specialised code may have assumed the value of an upvalue that is not in a cell: check before changing
/// that.
void set_upvalue(State& state, Function* function, std::size_t index, Value value);

}  // namespace luapp::rt
