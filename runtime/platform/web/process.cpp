#include "platform/process.hpp"

namespace luapp::rt {

/// The loader has done it all.
void prepare_process() {}

}  // namespace luapp::rt
