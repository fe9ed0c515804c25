// The library functions that other files than their own name.
#pragma once

#include "core/control/call.hpp"

namespace luapp::rt {

Results base_collectgarbage(Call& call);
Results base_dofile(Call& call);
Results base_load(Call& call);
Results base_loadfile(Call& call);

Results string_find(Call& call);
Results string_format(Call& call);
Results string_gmatch(Call& call);
Results string_gsub(Call& call);
Results string_match(Call& call);
Results string_pack(Call& call);
Results string_packsize(Call& call);
Results string_unpack(Call& call);

Results table_sort(Call& call);

// The classic versions build on these.
Results protected_call(State& state, Value callee, std::span<Value> arguments, Value handler);
/// What `pairs` and `ipairs` return. `count` values, of which a fourth is nil.
Results loop_values(State& state, Value iterator, Value object, Value control, std::size_t count);
Results loop_values_from_handler(State& state, Value handler, Value object, std::size_t count);
Results coroutine_create(Call& call);
Results coroutine_running(Call& call);
Results coroutine_wrap(Call& call);
Value package_searchers(State& state, Table* library);
Results table_insert(Call& call);
Results table_remove(Call& call);
Results table_unpack(Call& call);

// These two share a generator.
Value math_random(State& state, Table* library);
Value math_randomseed(State& state, Table* library);
/// The events that let strings take part in arithmetic.
void add_string_arithmetic(State& state, Table* metatable);

}  // namespace luapp::rt
