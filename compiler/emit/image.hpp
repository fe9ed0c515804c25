// The static description of a module: its prototypes, text and constants.
#pragma once

#include "emit/code.hpp"

namespace luapp::emit {

/// Comes last, as the code of any module may add to this one's text.
Code emit_image(Emission& emission, ir::ModuleId module);

}  // namespace luapp::emit
