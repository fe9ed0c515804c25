// Any value as text.
#pragma once

#include "core/state.hpp"

namespace luapp::rt {

/// As `tostring`, with `__tostring` and `__name`. A safepoint.
String* to_display_string(State& state, Value value);

/// What `%p` shows: null for a value that is not an object or a light userdata.
const void* address_of(Value value);

}  // namespace luapp::rt
