// The library functions that have a file of their own, apart from the rest of their library.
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

// These two share a generator.
Value math_random(State& state, Table* library);
Value math_randomseed(State& state, Table* library);
/// The events that let strings take part in arithmetic.
void add_string_arithmetic(State& state, Table* metatable);

}  // namespace luapp::rt
