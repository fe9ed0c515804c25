// What a process needs that is a script's own, and that a host would decide for itself.
#pragma once

namespace luapp::rt {

void prepare_process();

}  // namespace luapp::rt
