// `string.format` of the classic versions.
#pragma once

#include "core/control/call.hpp"

namespace luapp::rt::classic {

/// The format is the argument at `position`. A safepoint.
String* format_arguments(Call& call, std::size_t position);

}  // namespace luapp::rt::classic
