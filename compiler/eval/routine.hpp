// Loaded functions in a state. All their memory belongs to the collector, and lives as long as a closure
// does.
#pragma once

#include <string_view>

#include "core/state.hpp"
#include "eval/record.hpp"

namespace luapp::eval {

/// The routines of a chunk form an array, in the order of their records.
struct Routine : rt::Prototype {
    std::span<const Step> steps;
    const rt::Value* constants;
    /// Each has its own, since names are offsets into the text of its record.
    rt::Pool* pool;
    /// Its record, and all that follow it.
    std::string_view records;
};

inline const Routine& routine_of(const rt::Function& function) {
    return static_cast<const Routine&>(*function.prototype);
}

/// Makes a closure keep its routine alive.
inline void adopt(rt::Function& closure) {
    closure.pool = routine_of(closure).pool;
    closure.flags |= rt::Object::evaluated;
}

/// A blank closure of the first of `records`, which are copied.
rt::Function* instantiate(rt::State& state, std::string_view records, rt::String* chunk_name);

}  // namespace luapp::eval
