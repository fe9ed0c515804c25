#include "platform/process.hpp"

#include <cfenv>

namespace luapp::rt {

/// Linking with -ffast-math makes the processor treat tiny floats as zero.
void prepare_process() { std::fesetenv(FE_DFL_ENV); }

}  // namespace luapp::rt
